/* Playing a string on the MMU, as `faultline refs` does, and gathering what the kernel tells. */
import { needsFuture } from "../machine/future";
import { runUnseen, type Settings } from "../machine/machine";
import type { KernelRecord, Report } from "../machine/records";
import type { Script } from "./script";

const MOST_COLUMNS = 200;
const MOST_CELLS = 20000;
const NAMED_PAGES =
  "For the TLB's sets, pages with names are numbered from 0 as they first appear.";

/** A `cell` record of mm/watch/refs_table.c. */
type CellRecord = [frame: number, page: number, state: string, used: number, dirty: number,
  hand: number, value: number, mark: number, shownValue: string];

interface ColumnRecord {
  kind: "start" | "reference" | "tick";
  page: number;
  write: number;
  fault: number;
  first: number;
  tick: number;
  time: number;
}

interface TlbRecord {
  miss: number;
  entries: [index: number, page: number][];
}

export interface Legend {
  summary: string;
  value: string;
  gauge: string;
  marks: string[];
  lists: string[];
  ghosts: string[];
}

export interface Cell {
  page: string;
  resident: boolean;
  used: number;
  dirty: number;
  hand: boolean;
  /** The policy's own mark and value for the page. */
  extra: string;
}

/** The state after one reference or tick, or at the start. */
export interface Column extends ColumnRecord {
  /** How many there have been so far. */
  references: number;
  address: string | undefined;
  /** The page, and the reference as it is written. */
  pageName: string;
  name: string;
  /** By row. Frames get rows in the order in which they are filled. */
  cells: (Cell | undefined)[];
  /** Each pool's pages from its hand on, if they are not in the frames' order. */
  queues: string[][];
  /** For each list that the policy names, each pool's pages on it. */
  lists: string[][][];
  ghosts: string[][];
  gauges: number[];
  tlb: { miss: boolean; pages: Map<number, string> } | undefined;
  why: string[];
  /** The pages that `why` names. */
  mentioned: string[];
}

export interface Played {
  report: Report;
  legend: Legend;
  columns: Column[];
  rows: number;
  conventions: string;
  seesFuture: boolean;
}

const tagged = <T>(records: KernelRecord[], wanted: string) =>
  records.filter(([tag]) => tag === wanted).map(([, value]) => value as T);

function gather(records: KernelRecord[], script: Script, legend: Legend) {
  const names = script.about.pages;
  const nameOf = (piece: string | number) => typeof piece === "string" ? piece : names[piece] ?? "";
  const rows = new Map<number, number>();
  const columns: Column[] = [];
  let parts: KernelRecord[] = [];
  for (const record of records) {
    parts.push(record);
    if (record[0] !== "column") continue;
    const own = record[1] as ColumnRecord;
    const cells: Column["cells"] = [];
    for (const cell of tagged<CellRecord>(parts, "cell").sort((a, b) => a[1] - b[1])) {
      const [frame, page, state, used, dirty, hand, , mark, value] = cell;
      const row = rows.get(frame) ?? rows.size;
      rows.set(frame, row);
      cells[row] = { page: nameOf(page), resident: state === "resident", used, dirty, hand: !!hand,
        extra: `${legend.marks[mark] ?? mark} ${value}`.trim() };
    }
    const pools = tagged<number[][]>(parts, "ghosts");
    const whys = tagged<(string | number)[]>(parts, "why");
    const [tlb] = tagged<TlbRecord>(parts, "tlb");
    const references = (columns.at(-1)?.references ?? 0) + Number(own.kind === "reference");
    columns.push({
      ...own, cells, references,
      address: own.kind === "reference" ? script.addresses[references - 1] : undefined,
      pageName: nameOf(own.page),
      name: own.kind === "reference" ? nameOf(own.page) + (own.write ? ":w" : "")
        : own.kind === "tick" ? "|" : "",
      queues: tagged<number[]>(parts, "queue").map((queue) => queue.map(nameOf)),
      lists: legend.lists.map((_, at) =>
        tagged<number[][]>(parts, "lists").map((pool) => (pool[at] ?? []).map(nameOf))),
      ghosts: legend.ghosts.map((_, at) => pools.flatMap((pool) => pool[at] ?? []).map(nameOf)),
      gauges: tagged<number>(parts, "gauge").map((hundredths) => hundredths / 100),
      tlb: tlb && { miss: !!tlb.miss,
        pages: new Map(tlb.entries.map(([index, page]) => [index, nameOf(page)])) },
      why: whys.map((why) => why.map(nameOf).join("")),
      mentioned: whys.flat().filter((piece) => typeof piece === "number").map(nameOf),
    });
    parts = [];
  }
  return { columns, rows: rows.size };
}

/** What `faultline refs --json` writes. */
function reportOf(kernels: Report, records: KernelRecord[], { about }: Script): Report {
  const steps = tagged<[faulted: number, resident: number]>(records, "step");
  const tallies = tagged<object>(records, "tally");
  const stated = (["start_frames", "page_size", "open"] as const).filter((key) => about[key]);
  return Object.fromEntries([
    ...Object.entries(kernels).filter(([key]) => key !== "processes" && !key.endsWith("_us")),
    ["first_touches", about.pages.length - about.start_frames],
    ["fault_at", steps.flatMap(([faulted], at) => (faulted ? [at + 1] : []))],
    ["resident", steps.map(([, resident]) => resident)],
    ...stated.map((key) => [key, about[key]]),
    ...(about.processes.length
      ? [["processes", about.processes.map((process, at) => ({ ...process, ...tallies[at] }))]]
      : []),
  ]) as Report;
}

/** As in the simulator, tlb=0 is a TLB in which every reference misses. */
function addTlbHits(report: Report): void {
  for (const counts of [report, ...(report.processes ?? [])] as Record<string, unknown>[]) {
    if (report.options.tlb === "0") counts.tlb_misses = counts.references;
    counts.tlb_hits = Number(counts.references) - Number(counts.tlb_misses);
  }
}

export async function play(script: Script, given: Settings, signal: AbortSignal): Promise<Played> {
  const names = script.about.pages;
  const frames = given.frames ?? String(names.length);
  const shown = Math.min(MOST_COLUMNS, MOST_CELLS / Math.min(names.length, Number(frames) || 1));
  const plan = {
    settings: { ...given, frames, refs: "on", run: `refs ${Math.max(1, Math.floor(shown))}` },
    files: new Map([[".string", script.string]]),
  };
  const seesFuture = needsFuture(plan);
  if (seesFuture) plan.files.set(".future", script.future);
  const { status, records, report, output } = await runUnseen(plan, signal);
  const [legend] = tagged<Legend>(records, "legend");
  if (tagged(records, "crowded").length)
    throw new Error(`the start fills more frames than its pages may have with frames=${frames}`);
  const [refusal] = tagged<string>(records, "refused");
  if (refusal) throw new Error(refusal);
  if (status || !report || !legend) throw new Error(`the string was not finished:\n${output}`);
  const conventions = tagged<string>(records, "convention");
  if (script.about.named_pages && !["0", report.options["tlb-ways"]].includes(report.options.tlb))
    conventions.push(NAMED_PAGES);
  if (script.about.page_size) conventions.push(`A page is ${script.about.page_size} bytes.`);
  const whole = reportOf(report, records, script);
  if ((given.tlb ?? "default") !== "default") addTlbHits(whole);
  return { ...gather(records, script, legend), legend, conventions: conventions.join(" "),
    report: whole, seesFuture };
}
