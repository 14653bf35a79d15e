/*
 * A running machine, and all that shows or steers it.
 *
 * With no run= it has a shell, and the controls change it as it runs. With run= the report must
 * belong to one set of options, so a change of setting starts the run again.
 */
import { messageOf, part } from "../dom";
import { type Link, showLink, without } from "../link";
import { needsFuture, withFuture } from "../machine/future";
import { Machine, type Outcome, type Plan } from "../machine/machine";
import type { News } from "../machine/messages";
import type { KernelRecord, Page, State } from "../machine/records";
import { results } from "../results";
import { complain, notify, say, sayForNow, summaryOf } from "./caption";
import { type Actions, Controls } from "./controls";
import { Dashboard } from "./dashboard";
import { filesForDisk } from "./drop";
import { narrate } from "./narrate";
import { type Console, Operator, pagesForJob } from "./operator";
import { SCENES, SHELL } from "./scenes";
import { createTerminal, echo } from "./terminal";

const WELCOME = "A real x86 kernel has just booted in this page. Every frame, bit and fault that " +
  "you will see is its own.";
const AT_SHELL = "The shell is yours. Add some jobs, type help, or drop a .c file or a " +
  "static i386 program on the page.";
const MOST_OUTPUT = 1_000_000;
const HURRIED_SPEED = 50;

/** Whoever has a machine run: this view itself for a link, or the workbench. */
export interface Owner {
  /** The controls ask for a run with these settings changed. */
  rerun(changes: Link): void;
  hear?(records: KernelRecord[]): void;
}

export class LiveView implements Actions, Console {
  readonly controls = new Controls(this);
  private readonly dashboard = new Dashboard((page) => this.choose(page));
  private readonly terminal = createTerminal((keys) => {
    if (this.shell) this.operator?.noteKeys(keys);
    else if (this.machine) this.terminal.write(echo(keys));
    this.press(keys);
  });

  private link: Link = {};
  private owner: Owner | undefined;
  private lifetime = new AbortController();
  private machine: Machine | undefined;
  private operator: Operator | undefined;
  private shell: number | undefined;
  private decoder = new TextDecoder();
  private stepping = false;
  private awaitsKeys = false;

  /** `restart` closes whatever is open, and follows another link. */
  constructor(private readonly restart: (link: Link) => void) {}

  close(): void {
    this.lifetime.abort();
    this.machine = this.operator = undefined;
    part("live").hidden = true;
  }

  /** Shows the panels, empty. The signal says when the view is closed. */
  prepare(layout: string, owner: Owner): AbortSignal {
    this.owner = owner;
    this.lifetime = new AbortController();
    this.shell = undefined;
    this.awaitsKeys = false;
    this.terminal.reset();
    this.dashboard.clear();
    this.controls.clear();
    notify("");
    part("live").hidden = false;
    part("live").dataset.layout = layout;
    part("begin").hidden = part("story-controls").hidden = true;
    return this.lifetime.signal;
  }

  open(link: Link): void {
    const scene = SCENES.get(link.scene ?? "");
    const hasShell = !("run" in link);
    const signal = this.prepare(scene?.layout ?? "terminal",
      { rerun: (changes) => this.restart({ ...without(this.link, "type", "do"), ...changes }) });
    const welcome = Object.keys(link).length === 0;
    this.link = link;
    this.shell = hasShell ? Number(link["first-pid"]) || 1 : undefined;
    this.controls.setSpeed("1");
    part("begin").hidden = !welcome;
    say(welcome ? WELCOME : hasShell ? AT_SHELL : `Running ${link.run ?? ""}`);
    this.operator = new Operator(this, link, hasShell ? (scene?.steps ?? []) : [], this.shell);
    if (link.scene && link.scene !== "shell" && !scene)
      notify(`There is no scene called ${link.scene}, so here is the shell.`);

    const usual = scene?.settings ?? (hasShell && !link.memory ? SHELL : {});
    const settings = { ...usual, ...without(link, "scene", "step", "type", "do") };
    filesForDisk().then((files) => this.run({ settings, files }, signal)).then((outcome) => {
      say(summaryOf(outcome));
      if (outcome.problem) complain(outcome.problem);
    }, (error: unknown) => {
      if (signal.aborted) return;
      say("The machine did not start.");
      complain(messageOf(error));
    });
  }

  /** Runs a machine in the panels. Never settles if the view is closed first. */
  async run(plan: Plan, signal: AbortSignal): Promise<Outcome> {
    let outcome: Outcome | undefined;
    try {
      const replay = needsFuture(plan) ? await withFuture(plan, signal) : undefined;
      signal.throwIfAborted();
      this.machine = new Machine(replay ?? plan, signal, (news) => this.hear(news), true);
      this.controls.started(!!this.shell);
      this.setSpeed(this.controls.speed);
      outcome = await this.machine.outcome;
      if (replay && !outcome.problem && !replay.wasFollowed(outcome))
        throw new Error("the program left its recorded path, so its future was not known");
      if (outcome.report) results.report = outcome.report;
      return outcome;
    } finally {
      if (!signal.aborted) this.stopped(outcome);
    }
  }

  private stopped(outcome: Outcome | undefined): void {
    this.machine = this.operator = undefined;
    this.controls.stopped();
    if (results.state) results.state = this.dashboard.showEnd(results.state, outcome?.report);
  }

  private hear(news: News): void {
    if (news.kind === "console") {
      const text = this.decoder.decode(news.bytes, { stream: true });
      this.terminal.write(text);
      this.operator?.typist.noteOutput(text);
      results.output = (results.output + text.replaceAll("\r", "")).slice(-MOST_OUTPUT);
    } else if (news.kind === "records") {
      for (const [tag, value] of news.records)
        if (tag === "reason") this.dashboard.processes.noteReason(...(value as [number, string]));
      this.owner?.hear?.(news.records);
    } else if (news.kind === "state") {
      this.machine?.send({ kind: "seen" });
      if (news.fault) sayForNow(narrate(news.fault, news.state.policy));
      if (news.fault && news.held && this.stepping) this.stepped(news.fault);
      results.state = news.state;
      this.noteReading(news.state);
      this.dashboard.show(news.state, this.shell);
      this.controls.show(news.state, news.answer !== undefined);
      if (this.shell && !news.held && !this.controls.paused) this.operator?.follow(news.state);
    }
  }

  /** At the fastest speed, idle time takes no time. That is not for the wait for a person. */
  private noteReading({ processes }: State): void {
    const awaitsKeys = this.controls.speed === Infinity &&
      processes.some(({ state }) => state === "reading") &&
      processes.every(({ state }) => ["reading", "waiting", "ended"].includes(state));
    if (awaitsKeys !== this.awaitsKeys) this.setSpeed(awaitsKeys ? 1 : this.controls.speed);
    this.awaitsKeys = awaitsKeys;
  }

  private stepped(fault: Page): void {
    this.stepping = false;
    this.controls.setPaused(true);
    this.dashboard.inspector.setChoice(fault);
  }

  private choose(page: Page): void {
    this.dashboard.inspector.setChoice(page);
    this.machine?.send({ kind: "choose", page });
    if (!this.machine) notify("The machine has stopped, and its page tables are gone.");
  }

  /** Scrolls the terminal back, so that the kernel's summary does not hide what a program said. */
  showProgramsOutput(): void {
    const { terminal } = this;
    terminal.write("", () => {
      const lines = terminal.buffer.active;
      let line = lines.length - 1;
      while (line > 0 && !lines.getLine(line)?.translateToString().startsWith("---- ")) line--;
      if (line) terminal.scrollToLine(Math.max(0, line - terminal.rows));
    });
  }

  press(keys: string): void {
    this.machine?.send({ kind: "type", bytes: new TextEncoder().encode(keys) });
  }

  async order(text: string): Promise<State> {
    if (!this.machine) throw new Error("the machine is not running");
    return this.machine.order(text);
  }

  mark(text: string): void {
    this.dashboard.charts.mark(text);
  }

  remember(changes: Link): void {
    showLink((this.link = { ...without(this.link, "type"), ...changes }));
  }

  hurry(on: boolean): void {
    this.setSpeed(on ? HURRIED_SPEED : this.controls.speed);
  }

  pace(kind: "pause" | "resume" | "step"): void {
    this.machine?.send({ kind });
    this.stepping = kind === "step";
    this.controls.setPaused(kind === "pause");
    if (kind !== "pause") sayForNow(kind === "step" ? "Running until the next fault…" : undefined);
  }

  setSpeed(speed: number): void {
    this.machine?.send({ kind: "speed", speed });
    sayForNow(undefined);
  }

  next(): void {
    if (part("story-controls").hidden) return;
    if (!this.operator || this.operator.story.isOver) {
      this.restart(without(this.link, "step", "type", "do"));
      return;
    }
    this.operator.story.goTo();
    this.pace("resume");
  }

  /** The operator of a machine that can be changed as it runs. */
  private get atShell(): Operator | undefined {
    return this.shell ? this.operator : undefined;
  }

  set(key: string, value: string): void {
    if (this.atShell) this.atShell.set(key, value);
    else this.owner?.rerun({ [key]: value });
  }

  switchLoadControl(): void {
    if (this.atShell) this.atShell.switchLoadControl();
    else this.owner?.rerun({ load: results.state?.load ? "off" : "on" });
  }

  addJob(): void {
    const pages = pagesForJob(results.state);
    if (this.atShell) this.atShell.addJob();
    else if (this.shell) this.owner?.rerun({ do: `start lookup ${pages}` });
    else this.owner?.rerun({ run: `worker ${pages} 1000 & ${this.link.run ?? ""}` });
  }

  endJob(): void {
    this.operator?.endJob();
  }
}
