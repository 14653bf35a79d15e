/* A run's faults by source line, from the records of mm/watch/profile.c, and where it died. */
import { lineAt, type Span } from "../compiler/elf";
import type { KernelRecord } from "../machine/records";

export const PROGRAM_NAME = "program";

/** Places among the figures of an `at` record. The flags begin with the kind of fault. */
const [INSTRUCTION, FLAGS] = [3, 4];
const [KIND_MASK, ONLY_A_TLB_MISS] = [7, 6];

export interface Death {
  pid: number;
  signal: number;
  line: number | undefined;
  inLibrary: boolean;
}

export class Tally {
  readonly lines = new Map<number, number>();
  readonly deaths: Death[] = [];
  private readonly known = new Map<number, number | undefined>();
  private instruction = 0;
  private flags = 0;
  private libraryCall = 0;
  private isOurs = false;

  constructor(private readonly spans: Span[]) {}

  take([tag, value]: KernelRecord): void {
    if (tag === "running") {
      this.isOurs = (value as [number, number, string])[2] === PROGRAM_NAME;
    } else if (tag === "library-call") {
      this.libraryCall = value as number;
    } else if (tag === "at") {
      this.instruction += (value as number[])[INSTRUCTION] ?? 0; /* a record has only changes */
      this.flags += (value as number[])[FLAGS] ?? 0;
      if ((this.flags & KIND_MASK) === ONLY_A_TLB_MISS) return;
      const line = this.isOurs && this.instruction && this.lineFor(this.instruction >>> 0);
      if (line) this.lines.set(line, (this.lines.get(line) ?? 0) + 1);
    } else if (tag === "killed") {
      const { pid, signal, eip } = value as { pid: number; signal: number; eip: number };
      this.deaths.push({ pid, signal, line: this.lineFor(eip), inLibrary: !this.ownLine(eip) });
    }
  }

  private ownLine(address: number): number | undefined {
    if (!this.known.has(address)) this.known.set(address, lineAt(this.spans, address));
    return this.known.get(address);
  }

  private lineFor(address: number): number | undefined {
    return this.ownLine(address) ?? this.ownLine(this.libraryCall - 1);
  }
}
