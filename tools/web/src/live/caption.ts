/* The words at the top: the scene's, or a fault's for as long as time is slowed. */
import { count, part, plural, setText } from "../dom";
import type { Outcome } from "../machine/machine";
import { findPolicy } from "../machine/policies";
import type { State } from "../machine/records";
import { results } from "../results";

let standing = "";

export function say(text: string): void {
  standing = text;
  sayForNow(undefined);
}

/** Stands in for the scene's words, until it is called with none. */
export function sayForNow(text: string | undefined): void {
  setText(part("caption"), text ?? standing);
  part("story").classList.toggle("fault", text !== undefined);
}

export function notify(text: string): void {
  part("notice").className = "";
  setText(part("notice"), text);
}

export function complain(problem: string): void {
  results.error = problem;
  notify(problem);
  part("notice").className = "problem";
}

function wordsForSetting(key: string, { policy, load, budget }: State): string {
  if (key === "policy") return `The policy is now ${policy}: ${findPolicy(policy)?.summary ?? ""}.`;
  if (key === "frames")
    return `Compare the active working sets with the new number of frames, ${count(budget)}.`;
  if (key !== "load") return `The kernel has changed ${key}=.`;
  return load
    ? "Load control is on: it suspends jobs until the working sets of the rest fit."
    : "Load control is off: every job runs, whether or not its working set fits.";
}

function wordsForJob(command: string, state: State): string {
  const fate = state.load
    ? "If the working sets do not fit, load control will suspend a job."
    : state.policy === "random"
      ? "If the working sets do not fit, the jobs will take pages from each other."
      : "A job that has all its pages tends to keep them, while others starve. For a collapse, " +
        "start the Thrashing scene.";
  const [, pages] = /^lookup (\d+)$/.exec(command) ?? [];
  return `Another job${pages ? `, of ${plural(Number(pages), "page")}` : `: ${command}`}. ${fate}`;
}

/** For an order that the kernel has carried out, and the state that it left. */
export function wordsForOrder(order: string, state: State): { mark: string; caption: string } {
  const [, verb, rest = ""] = /^(\S*) ?(.*)/.exec(order) ?? [];
  if (verb === "start") return { mark: "+ job", caption: wordsForJob(rest, state) };
  if (verb === "kill")
    return { mark: "− job", caption: `Process ${rest} ends, freeing its frames.` };
  return { mark: rest, caption: wordsForSetting(rest.split("=")[0] ?? "", state) };
}

export function summaryOf({ status, report }: Outcome): string {
  if (!report) return "The machine has stopped.";
  return `The run has ended${status ? ` with status ${status}` : ""}: ${
    plural(report.faults, "fault")}, ${plural(report.evictions, "eviction")} and ${
    count(report.pages_out)} written to swap, under ${report.policy} with ${
    plural(report.frames, "frame")}. Change a setting to run it again.`;
}
