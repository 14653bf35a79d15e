/* Takes a scene from step to step, by itself or when the lecturer says. */
import { button, input, part } from "../dom";
import type { State } from "../machine/records";
import type { Step } from "./scenes";

export interface Stage {
  begin(step: Step): void;
  /** Whether the machine is to race through a step that follows a program. */
  hurry(on: boolean): void;
  pause(): void;
}

export class Story {
  /** How many steps have begun. */
  reached = 0;
  private wanted: number;
  private since: number | undefined;
  private hurrying = false;

  /**
   * Without `upTo` it goes by itself. With it, it goes straight to that step. If it `waits` there,
   * and the step follows a program, the machine is paused before the program leaves the step.
   */
  constructor(private readonly steps: Step[], private readonly stage: Stage,
    private readonly upTo: number | undefined, private waits: boolean) {
    this.wanted = Math.min(upTo ?? 1, steps.length);
    part("story-controls").hidden = !steps.length;
    input("auto").checked = upTo === undefined;
  }

  get byItself(): boolean {
    return input("auto").checked;
  }

  get isOver(): boolean {
    return this.reached === this.steps.length;
  }

  /** A later step has been asked for, and has not yet begun. */
  get isBehind(): boolean {
    return this.reached < this.wanted;
  }

  takeOver(): void {
    input("auto").checked = false;
  }

  goTo(step = Math.max(this.wanted, this.reached) + 1): void {
    this.takeOver();
    this.waits = false;
    this.wanted = Math.min(step, this.steps.length);
  }

  /** For each state in which the shell has carried out all that was typed. */
  follow(state: State, output: string): void {
    const { seconds = Infinity, until } = this.steps[this.reached - 1] ?? {};
    this.since ??= state.now_us;
    const timeIsUp = this.byItself && state.now_us - this.since >= seconds * 1e6;
    const isDone = until ? until(state, output) : timeIsUp || this.isBehind;
    if (isDone && until && this.waits && this.reached > 1 && this.reached === this.upTo) {
      this.waits = false;
      this.stage.pause();
    } else if (isDone) {
      this.advance();
    }
    if (this.hurrying !== this.isBehind) this.stage.hurry((this.hurrying = this.isBehind));
  }

  advance(): void {
    const step = this.steps[this.reached];
    if (!step) return;
    this.reached++;
    this.since = undefined;
    button("next").textContent = this.isOver ? "Again" : "Next";
    part("auto-label").hidden = step.seconds === undefined;
    this.stage.begin(step);
  }
}
