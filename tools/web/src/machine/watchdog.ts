/*
 * A linked policy runs in the kernel with interrupts off, so only the host can see that it will
 * never return. The sign is a kernel that stays busy with one page fault.
 */
import { clock } from "./clock";
import type { Emulator } from "./emulator";

/** In the emulator's milliseconds. Other code gets longer, since it may have honest work to do. */
const PATIENCE = { inPolicy: 2000, elsewhere: 10_000 };

export class Watchdog {
  /** Where the kernel has put the policy's code. */
  code = 0;
  private fault: number | undefined;
  private since = 0;

  constructor(private readonly size: number) {}

  /** Of a backtrace, the places that are in the policy's code, as offsets. */
  inPolicy(backtrace: number[]): number[] {
    return backtrace.map((address, depth) => address - this.code - Math.min(depth, 1))
      .filter((offset) => this.code && offset >= 0 && offset < this.size);
  }

  /** For each time that the emulator has run. */
  isStuck(emulator: Emulator, isIdle: boolean): boolean {
    const fault = isIdle ? undefined : emulator.faultInKernel();
    if (fault === undefined || fault !== this.fault) this.since = clock.now();
    this.fault = fault;
    const time = clock.now() - this.since;
    return time > PATIENCE.elsewhere ||
      (time > PATIENCE.inPolicy && this.inPolicy(emulator.backtrace()).length > 0);
  }
}
