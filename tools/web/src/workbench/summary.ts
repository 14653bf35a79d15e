/* The counts of the run that has just ended, beside those of the run before it. */
import { count, html, part, plural } from "../dom";
import type { Report } from "../machine/records";

export interface Run {
  report: Report;
  /** How many of its faults belong to a line of the program. */
  onLines: number;
  /** Why it did not run to its end, or "". */
  cutShort: string;
}

const field = (name: string) => ({ report }: Run) => count(Number(report[name]));

const ROWS: [title: string, figure: (run: Run) => string, style?: string][] = [
  ["Policy", ({ report }) => report.policy],
  ["Frames", field("frames")],
  ["Faults", field("faults"), "total"],
  ["first touches, filled with zeros", field("zero_faults"), "part"],
  ["read from a file", field("file_faults"), "part"],
  ["read from swap", field("swap_faults"), "part"],
  ["found in memory (soft)", field("soft_faults"), "part"],
  ["copy-on-write", field("cow_faults"), "part"],
  ["Faults on no line: starting and ending",
    ({ report, onLines }) => count(report.faults - onLines)],
  ["Swap faults that read no disk", field("compressed_faults"), "optional"],
  ["TLB misses", field("tlb_misses"), "optional"],
  ["Evictions", field("evictions")],
  ["Pages written to swap", field("pages_out")],
  ["Time in the machine", ({ report }) => `${(Number(report.elapsed_us) / 1e6).toFixed(2)} s`],
];

export function showSummary(now: Run | undefined, before: Run | undefined): void {
  const runs = [now, before].filter((run) => !!run);
  const heading = (run: Run) => html("th", { scope: "col" },
    run === now ? "This run" : "The run before", html("small", {}, run.cutShort));
  const rows = ROWS.filter(([, figure, style]) =>
    style !== "optional" || runs.some((run) => figure(run) !== "0"));
  part("summary").replaceChildren(runs.length
    ? html("table", {}, html("tr", {}, html("td"), ...runs.map(heading)),
      ...rows.map(([title, figure, style = ""]) => html("tr", { class: style },
        html("th", { scope: "row" }, title), ...runs.map((run) => html("td", {}, figure(run))))))
    : html("p", { class: "hint" }, "After a run its counts are here, and each line’s faults are " +
      "beside that line."));
}

export function wordsForRun({ report }: Run, before: Run | undefined): string {
  const status = report.status ? ` with status ${Number(report.status)}` : "";
  const comparison = before ? `; the run before took ${count(before.report.faults)}` : "";
  return `The program has ended${status}. It took ${plural(report.faults, "fault")} under ${
    report.policy} with ${plural(report.frames, "frame")}${comparison}.`;
}
