/*
 * Our half of the talk with mm/watch/viewer.c. Every few milliseconds the kernel asks what to do:
 * go on, describe its state, take an order, or ask again. A paused machine is told to ask again.
 */
import { clock, hostTime } from "./clock";
import type { News, ServedFault } from "./messages";
import type { Fault, KernelRecord, Page, State } from "./records";

const GO_ON = 0;
const GO_ON_AND_TELL_FAULTS = 1;
const GO_ON_FOR_LONG = 2;
const ASK_AGAIN = 3;
const DESCRIBE = 4;
const ORDER = 5;
const GREETING = 0x56;

/** Describing takes at most one part in this many of the host's time. */
const DESCRIBING_SHARE = 20;
const SHORTEST_INTERVAL = 70;
/** On a slow host it takes more, so that no more of the guest's time than this goes untold. */
const longestInterval = (frames: number) => Math.max(150, frames / 2);
const MOST_UNSEEN = 3;

export class Viewer {
  /** The kernel is waiting, and there is nothing to ask of it. */
  holding = false;
  /** The kernel has asked, and has not yet been told to go on. */
  asking = false;
  /** How many states have been told to the page, which has not yet dealt with them. */
  unseen = 0;

  private mode: "running" | "paused" | "stepping" = "running";
  private answers = [GREETING];
  private chosen: Page = { pid: 0, address: 0 };
  /** The next description is due at one of these times, on the host's clock or the guest's. */
  private describeAt = 0;
  private describeBy = 0;
  private costs = [0];
  private asked = { host: 0, guest: 0 };
  private underWay = new Map<number, ServedFault>();
  private evicting: ServedFault | undefined;
  private served: ServedFault | undefined;
  private unsentOrder: string | undefined;
  private kernelsAnswer: string | undefined;

  constructor(private readonly tell: (news: News) => void) {}

  /** The machine must wait for the page, or a scene would miss its cues on a busy host. */
  get tooFarAhead(): boolean {
    return this.unseen >= MOST_UNSEEN;
  }

  setMode(mode: Viewer["mode"]): void {
    this.mode = mode;
    this.describeAgain();
  }

  choose(page: Page): void {
    this.chosen = page;
    this.describeAgain();
  }

  order(text: string): void {
    this.unsentOrder = text;
    this.holding = false;
  }

  private describeAgain(): void {
    this.describeAt = 0;
    this.holding = false;
  }

  /** The kernel reads the debug port. */
  answer(): number {
    const promised = this.answers.shift();
    if (promised !== undefined) return promised;
    if (this.unsentOrder !== undefined) {
      this.answers = [...new TextEncoder().encode(this.unsentOrder.replaceAll("\0", " ")), 0];
      this.unsentOrder = undefined;
      return ORDER;
    }
    const paused = this.mode === "paused";
    const slowed = this.mode !== "running" || clock.speed < 1;
    const due = hostTime() >= this.describeAt ||
      (clock.speed < Infinity && clock.now() >= this.describeBy);
    if (paused ? this.describeAt === 0 : due) {
      this.asking = true;
      clock.stop(); /* looking on takes none of the guest's time */
      this.asked = { host: hostTime(), guest: clock.now() };
      this.answers = [this.chosen.pid, this.chosen.address | 0];
      return DESCRIBE;
    }
    this.holding = this.asking = paused;
    if (paused) {
      clock.stop();
      return ASK_AGAIN;
    }
    clock.start();
    if (!slowed) this.underWay.clear();
    return slowed ? GO_ON_AND_TELL_FAULTS : clock.speed === Infinity ? GO_ON_FOR_LONG : GO_ON;
  }

  /** Returns whether the record was the viewer's alone. */
  take([tag, value]: KernelRecord): boolean {
    if (tag === "state") this.described(value as State);
    else if (tag === "answer") this.answered(value as string);
    else if (tag === "fault") this.began(value as Fault & { now_us: number });
    else if (tag === "leaving") this.evicting?.victims.push(value as Page);
    else if (tag === "arrived") this.arrived(value as Page & { frame: number; now_us: number });
    else {
      this.evicting = undefined; /* what leaves after a suspension is no fault's victim */
      return false;
    }
    return true;
  }

  private answered(refusal: string): void {
    this.kernelsAnswer = refusal;
    this.describeAgain();
  }

  private described(state: State): void {
    /* The least of a few, since the host may have been busy with something else. */
    this.costs = [...this.costs.slice(-4), hostTime() - this.asked.host];
    const interval = Math.max(SHORTEST_INTERVAL, Math.min(...this.costs) * DESCRIBING_SHARE);
    this.describeAt = hostTime() + interval;
    this.describeBy = this.asked.guest + longestInterval(state.frames.length);
    state.emulator_ms = this.asked.guest;
    this.unseen++;
    this.tell({ kind: "state", state, held: this.mode === "paused", fault: this.served,
      answer: this.kernelsAnswer });
    this.served = this.kernelsAnswer = undefined;
  }

  private began(fault: Fault & { now_us: number }): void {
    this.evicting = { ...fault, victims: [], began_us: fault.now_us, ended_us: fault.now_us };
    if (fault.kind === "segv") this.ended(this.evicting);
    else this.underWay.set(fault.pid, this.evicting);
  }

  private arrived(page: Page & { frame: number; now_us: number }): void {
    const fault = this.underWay.get(page.pid);
    if (fault && fault.address >>> 12 === page.address >>> 12)
      this.ended({ ...fault, frame: page.frame, ended_us: page.now_us });
  }

  private ended(fault: ServedFault): void {
    this.underWay.delete(fault.pid);
    this.evicting = undefined;
    this.served = fault;
    if (this.mode !== "stepping") return;
    this.mode = "paused";
    this.choose({ pid: fault.pid, address: fault.address });
  }
}
