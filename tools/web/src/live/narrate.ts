/* One page fault, in words. */
import { hex } from "../dom";
import type { ServedFault } from "../machine/messages";

function whatHappened({ kind, frame, began_us, ended_us }: ServedFault): string {
  const into = `RAM’s frame ${frame ?? ""}`;
  const took = `That took ${((ended_us - began_us) / 1000).toFixed(1)} ms`;
  switch (kind) {
    case "zero":
      return `It had never been touched, so it got ${into}, filled with zeros.`;
    case "file":
      return `It was in a file on disk, and was read into ${into}. ${took}.`;
    case "swap":
      return `It was in swap, and was read into ${into}. ${took}.`;
    case "soft":
      return `It was in ${into} already, so it was mapped with no disk read: a soft fault.`;
    case "cow":
      return `Fork had shared it, read-only. Now the process has it to itself, in ${into}.`;
    case "segv":
      return "That access is not allowed: a segmentation fault.";
    default:
      return `It is now in ${into}.`;
  }
}

function whatLeft({ victims }: ServedFault, policy: string): string {
  const [first] = victims;
  if (!first) return "";
  const more = victims.length > 1 ? `, and ${victims.length - 1} more` : "";
  return ` To make room, ${policy} evicted page ${hex(first.address >>> 12, 5)} of process ${
    first.pid}${more}.`;
}

export function narrate(fault: ServedFault, policy: string): string {
  return `Process ${fault.pid} (${fault.name}) faulted as it ${fault.write ? "wrote" : "read"} ` +
    `page ${hex(fault.address >>> 12, 5)}. ${whatHappened(fault)}${whatLeft(fault, policy)}`;
}
