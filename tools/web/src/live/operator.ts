/*
 * All that is done to one running machine: the controls' orders, a scene's steps, what is typed,
 * and a link that does these again. Nothing is announced or recorded until the kernel has done it.
 */
import { messageOf, part } from "../dom";
import type { Link } from "../link";
import type { State } from "../machine/records";
import { results } from "../results";
import { notify, say, wordsForOrder } from "./caption";
import { type Action, Journal } from "./journal";
import type { Step } from "./scenes";
import { Story } from "./story";
import { shellIsBusy, Typist } from "./typist";

const IN_THE_WAY = "This waits for the shell’s prompt. Ctrl-C in the terminal stops the " +
  "program in the foreground.";

/** What an operator needs of the view. */
export interface Console {
  press(keys: string): void;
  /** Gives the state that followed the order, or throws the kernel's refusal. */
  order(text: string): Promise<State>;
  pace(kind: "pause" | "resume"): void;
  hurry(on: boolean): void;
  mark(text: string): void;
  remember(changes: Link): void;
}

export class Operator {
  readonly story: Story;
  readonly typist: Typist;
  private readonly journal: Journal;
  private readonly killed = new Set<number>();
  private orders = Promise.resolve();
  private ordersWaiting = 0;

  /** `shell` is its process id, if the machine has one. Without one nothing is recorded. */
  constructor(private readonly view: Console, link: Link, steps: Step[],
    private readonly shell: number | undefined) {
    this.typist = new Typist((keys) => view.press(keys));
    this.journal = new Journal(shell ? link : {});
    this.story = new Story(steps, {
      begin: (step) => this.begin(step),
      hurry: (on) => view.hurry(on),
      pause: () => view.pace("pause"),
    }, Number(link.step) || undefined, !this.journal.text);
    this.story.advance();
  }

  /** For each state of a machine that is not paused. */
  follow(state: State): void {
    const { typist, story } = this;
    typist.follow(state);
    if (typist.isIdle(state)) story.follow(state, results.output);
    const inProgram = shellIsBusy(state);
    if (inProgram && (typist.hasLines || story.isBehind)) notify(IN_THE_WAY);
    else if (part("notice").textContent === IN_THE_WAY) notify("");

    const action = this.journal.upcoming;
    if (!action || story.isBehind || typist.hasLines || this.ordersWaiting) return;
    if (typist.isIdle(state) || (action.meanwhile && inProgram)) {
      this.journal.replayed();
      this.replay(action);
    }
  }

  private replay({ verb, rest }: Action): void {
    if (verb === "type") this.typist.enter(rest);
    else if (verb === "step") this.story.goTo(Number(rest) || 1);
    else this.send(() => `${verb} ${rest}`, false);
  }

  private begin(step: Step): void {
    say(step.say);
    if (step.type) this.typist.add(step.type);
    if (step.mark) this.view.mark(step.mark);
    if (step.pauses && !this.journal.upcoming) this.view.pace("pause");
    const action = `step ${this.story.reached}`;
    if (!this.journal.text) {
      if (!this.story.byItself && !this.story.isBehind)
        this.view.remember({ step: String(this.story.reached) });
    } else if (!this.journal.upcoming && !this.journal.text.split("\n").includes(action)) {
      if (this.story.reached > 1) this.record(action, true);
    }
  }

  private record(action: string, atPrompt = this.typist.prompted): void {
    if (!this.shell) return;
    const step = !this.journal.text && this.story.reached;
    this.story.takeOver();
    this.journal.add(action, atPrompt);
    this.view.remember({ ...(step ? { step: String(step) } : {}), do: this.journal.text });
  }

  noteKeys(keys: string): void {
    this.typist.noteKeys(keys, (line) => {
      if (line || !this.typist.prompted) this.record(`type ${line}`);
    });
  }

  /** Orders go one at a time, and each is worded from the state that the last one left. */
  private send(word: (state: State | undefined) => string, isNew = true): void {
    this.ordersWaiting++;
    this.view.pace("resume");
    this.orders = this.orders.then(async () => {
      const order = word(results.state);
      const { mark, caption } = wordsForOrder(order, await this.view.order(order));
      notify("");
      say(caption);
      this.view.mark(mark);
      part("begin").hidden = true;
      if (isNew) this.record(order);
    }).catch((error: unknown) => notify(`Nothing has changed: ${messageOf(error)}.`))
      .finally(() => this.ordersWaiting--);
  }

  set(key: string, value: string): void {
    this.send(() => `set ${key}=${value}`);
  }

  switchLoadControl(): void {
    this.send((state) => `set load=${state?.load ? "off" : "on"}`);
  }

  addJob(): void {
    this.send((state) => `start lookup ${pagesForJob(state)}`);
  }

  endJob(): void {
    this.send((state) => {
      const newest = state?.processes.findLast(({ pid, state }) =>
        state !== "ended" && pid !== this.shell && !this.killed.has(pid));
      if (!newest) throw new Error("no job is running");
      this.killed.add(newest.pid);
      return `kill ${newest.pid}`;
    });
  }
}

/** Two fifths of the frames, so that two jobs fit and three do not. */
export const pagesForJob = (state: State | undefined) =>
  Math.max(1, Math.round((state?.budget ?? 256) / 2.56));
