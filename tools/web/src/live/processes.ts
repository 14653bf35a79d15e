/* The table of processes: each one's resident set against its working set, and why it waits. */
import { count, html, part } from "../dom";
import type { Process, State } from "../machine/records";
import { chip, colourOf } from "./colours";

const MOST_ENDED = 3;

const STATES: Record<string, string> = {
  disk: "waits for disk",
  frame: "waits for frame",
  reading: "waits for keys",
};

function sets({ pid, resident, working_set: working = 0, locked }: Process, whole: number) {
  if (resident === undefined) return [html("td", { colspan: 2 })];
  if (locked && !resident) return [html("td", { colspan: 2 }, `${locked} pages, all locked`)];
  const share = (pages: number) => `${(100 * pages) / whole}%`;
  const track = html("div", { class: "track" },
    html("i", { style: `width: ${share(resident)}; background: ${colourOf(pid)}` }),
    html("i", { class: "mark", style: `left: ${share(working)}` }));
  return [
    html("td", { class: "sets" }, track),
    html("td", {}, `${count(resident)} / ${count(working)}`),
  ];
}

export class Processes {
  private readonly reasons = new Map<number, string>();
  /** Those that were seen to end stay for a while, so that their faults can be compared. */
  private readonly ended = new Map<number, Process>();

  clear(): void {
    this.reasons.clear();
    this.ended.clear();
    part("processes").replaceChildren();
  }

  /** Load control's words for its latest decision about a process. */
  noteReason(pid: number, reason: string): void {
    this.reasons.set(pid, reason);
  }

  /** `hidden` is a process that is of no interest: the shell. */
  show(state: State, hidden: number | undefined): void {
    for (const process of state.processes)
      if (process.state === "ended") this.ended.set(process.pid, process);
    const living = state.processes.filter((process) => process.state !== "ended");
    if (living.length)
      for (const pid of [...this.ended.keys()].slice(0, -MOST_ENDED)) this.ended.delete(pid);
    const shown = [...living, ...this.ended.values()]
      .filter(({ pid }) => pid !== hidden || living.length + this.ended.size === 1);
    const whole = Math.max(state.budget, ...living.map((process) => process.working_set ?? 0));
    part("processes").replaceChildren(...shown.flatMap((process) => this.rows(process, whole)));
  }

  private rows(process: Process, whole: number): HTMLElement[] {
    const { pid, name, state, faults } = process;
    const row = html("tr", { class: state, "data-pid": pid },
      html("td", { class: "name", title: name }, chip(pid), name),
      html("td", { class: "state" }, STATES[state] ?? state),
      ...sets(process, whole),
      html("td", { class: "number" }, count(faults)));
    const reason = state === "suspended" && this.reasons.get(pid);
    if (!reason) return [row];
    return [row, html("tr", {}, html("td", { class: "why", colspan: 5, title: reason }, reason))];
  }
}
