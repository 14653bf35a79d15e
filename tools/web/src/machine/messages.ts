/* What the page and a machine's worker say to each other. */
import type { Bytes } from "./payload";
import type { Fault, KernelRecord, Page, State } from "./records";

export interface Boot {
  emulator: WebAssembly.Module;
  kernel: Bytes;
  programs: Bytes;
  /** A policy's object file, for the kernel to link. */
  policy: Bytes | undefined;
  commandLine: string;
  memoryMib: number;
  swapMib: number;
  /** For how long v86 only interprets. Translating code costs more than it saves in a short run. */
  interpretMs: number;
  /** If not, the kernel is never asked for its state, and idle time takes no time. */
  watched: boolean;
}

export type Order =
  | { kind: "boot"; boot: Boot }
  | { kind: "type"; bytes: Bytes }
  | { kind: "speed"; speed: number }
  | { kind: "choose"; page: Page }
  | { kind: "order"; text: string } /* for the kernel: one at a time */
  | { kind: "seen" } /* the page has dealt with one more state */
  | { kind: "pause" | "resume" | "step" };

/** A fault from beginning to end. */
export interface ServedFault extends Fault {
  victims: Page[];
  /** Where the page is now, unless the access was refused. */
  frame?: number;
  began_us: number;
  ended_us: number;
}

export type News =
  | { kind: "console"; bytes: Bytes }
  | { kind: "records"; records: KernelRecord[] }
  | { kind: "state"; state: State; held: boolean; fault: ServedFault | undefined;
    /** In the first state after an order: why it was refused, or "". */
    answer: string | undefined; }
  | { kind: "trace"; events: Float64Array }
  | { kind: "end"; status: number; problem: string;
    /** If the kernel died in a linked policy's code: the offsets of the calls, innermost first. */
    inPolicy: number[]; };
