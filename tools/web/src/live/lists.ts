/* The rows under the frames: where evicted pages are, and which pages the TLB has. */
import { count, hex, html, part, plural, setText } from "../dom";
import type { State, Tlb } from "../machine/records";
import type { Frame } from "./cell";
import { chip } from "./colours";

const MOST_CHIPS = 64;
const MOST_NAMED = 16;

function row(name: string, total: number, meaning: string, chips: HTMLElement[]): HTMLElement[] {
  return [
    html("b", {}, name),
    html("span", {}, count(total)),
    html("div", { class: "strip", role: "img", "aria-label": meaning }, ...chips),
  ];
}

function listRow(name: string, frames: Frame[]): HTMLElement[] {
  const chips = frames.slice(0, MOST_CHIPS).map((frame) => chip(frame.pids[0]));
  return row(name, frames.length, "the owner of each page, oldest first", chips);
}

/* The bar has the pages that are only in swap. Other slots hold copies of pages in frames. */
function swapRow(state: State): HTMLElement[] {
  const swapped = state.processes.reduce((sum, process) => sum + (process.swapped ?? 0), 0);
  const whole = Math.max(swapped, state.budget);
  const shares = state.processes.flatMap(({ pid, swapped }) => {
    if (!swapped) return [];
    const width = swapped / whole;
    const label = width > 0.22 ? `${pid}: ${swapped} pages` : width > 0.025 ? String(pid) : "";
    const share = chip(pid, label);
    share.classList.add("share");
    share.style.flex = `0 1 ${100 * width}%`;
    return [share];
  });
  return row("Only in swap", swapped, "each process's share of them", shares);
}

function poolRow({ processes }: State, frames: number): HTMLElement[] {
  const pages = processes.reduce((sum, process) => sum + (process.compressed ?? 0), 0);
  const words = `${plural(pages, "page")} in ${plural(frames, "frame")}`;
  return row("Compressed", pages, words, [html("span", {}, words)]);
}

/* Each entry in its place, with the end of its page's number. A gap parts the sets. */
function tlbRow({ size, ways, entries }: Tlb): HTMLElement[] {
  const filled = new Map(entries.map(([index, pid, page]) => [index, { pid, page }]));
  const chips = Array.from({ length: Math.min(size, MOST_CHIPS) }, (_, index) => {
    const entry = filled.get(index);
    const made = chip(entry?.pid, entry && size <= MOST_NAMED ? hex(entry.page).slice(-2) : "");
    made.classList.add("entry", ...(entry ? [] : ["empty"]), ...(index % ways ? [] : ["first"]));
    return made;
  });
  return row(`TLB of ${count(size)}`, entries.length, "the owner of each entry", chips);
}

export function clearLists(): void {
  part("lists").replaceChildren();
  setText(part("memory-title"), "Frames");
  setText(part("memory-summary"), "");
}

export function showLists(state: State, frames: Frame[]): void {
  const inState = (...names: string[]) => frames.filter((frame) => names.includes(frame.state));
  const pool = inState("compressed").length;
  part("lists").replaceChildren(
    ...(state.tlb ? tlbRow(state.tlb) : []),
    ...listRow("Free list", inState("clean")),
    ...listRow("Modified list", inState("writing", "modified")),
    ...(state.compress || pool ? poolRow(state, pool) : []),
    ...swapRow(state),
  );
  const locked = inState("locked").length;
  const swap = state.swap_slots ? plural(state.swap_used, "swap slot") : "no swap";
  setText(part("memory-title"), `${count(state.budget)} frames under ${state.policy}`);
  setText(part("memory-summary"), `${count(inState("resident", "held").length)} resident; ${swap}` +
    (locked ? `; ${count(locked)} more frames locked` : ""));
  part("memory-title").title = `Programs may fill any ${count(state.budget)} of RAM’s ${
    count(state.ram_frames)} frames. A frame’s number is its place in RAM.`;
}
