/* The lecture's table: a column for each reference, and a row for each frame. */
import { html } from "../dom";
import type { Cell, Column, Played } from "./play";

const MOST_EMPTY_ROWS = 16;

function frameCell(cell: Cell | undefined, column: Column): HTMLElement {
  if (!cell) return html("td");
  if (!cell.resident) return html("td", {}, html("span", {}, `(${cell.page})`));
  const touched = column.kind === "reference" && column.pageName === cell.page;
  return html("td", { class: !touched ? "" : column.fault ? "loaded" : "hit" }, html("span", {},
    cell.hand ? "▸" : "", html("b", {}, cell.page),
    html("small", {}, `${cell.used}${cell.dirty} ${cell.extra}`.trim())));
}

/** The index and title of each row. Of a large TLB, only the entries that get filled have one. */
function tlbRows({ columns, report }: Played): [number, string][] {
  const [size, ways] = [Number(report.options.tlb), Number(report.options["tlb-ways"])];
  const filled = new Set(columns.flatMap(({ tlb }) => [...(tlb?.pages.keys() ?? [])]));
  const shown = size <= MOST_EMPTY_ROWS ? Array<number>(size).keys() : filled;
  return [...shown].sort((a, b) => a - b).map((at) => [at, ways === size ? `TLB ${at}`
    : `TLB set ${Math.floor(at / ways)}` + (ways > 1 ? ` way ${at % ways}` : "")]);
}

const poolsText = (pools: string[][]) =>
  pools.map((pages) => pages.join(" ")).filter(Boolean).join(" / ");

export class Table {
  readonly element = html("div", { class: "lecture", tabindex: 0, role: "group",
    "aria-label": "The table" });
  private readonly cells: HTMLElement[][];

  constructor(played: Played) {
    const { columns, rows, legend } = played;
    this.cells = columns.map(() => []);
    const table = html("table");
    const row = (title: string, style: string, make: (column: Column) => HTMLElement | string) => {
      const cells = columns.map((column, at) => {
        const made = make(column);
        const cell = typeof made === "string" ? html("td", {}, html("span", {}, made)) : made;
        this.cells[at]?.push(cell);
        return cell;
      });
      table.append(html("tr", { class: style }, html("th", { scope: "row" }, title), ...cells));
    };
    row("time", "time", ({ kind, time }) => (kind === "reference" ? String(time) : kind));
    if (columns.some(({ address }) => address))
      row("address", "address", ({ address = "", write }) =>
        html("th", { scope: "col" }, address, address && write ? ":w" : ""));
    row("page", "string", ({ name, address }) =>
      html("th", { scope: "col" }, address ? html("i", {}, name) : name));
    for (let at = 0; at < rows; at++)
      row(`frame ${at}`, "frame", (column) => frameCell(column.cells[at], column));
    if (columns.some(({ queues }) => queues.length))
      row("queue", "aside", ({ queues }) => poolsText(queues));
    legend.lists.forEach((title, which) => {
      if (title) row(title, "aside", ({ lists }) => poolsText(lists[which] ?? []));
    });
    legend.ghosts.forEach((title, queue) => {
      if (title || columns.some(({ ghosts }) => ghosts[queue]?.length))
        row(title || "ghosts", "aside", ({ ghosts }) => ghosts[queue]?.join(" ") ?? "");
    });
    if (legend.gauge) row(legend.gauge, "aside", ({ gauges }) => gauges.join(" "));
    if (columns[0]?.tlb) {
      for (const [at, title] of tlbRows(played))
        row(title, "aside", ({ tlb }) => tlb?.pages.get(at) ?? "");
      row("TLB", "aside", ({ kind, tlb }) =>
        kind !== "reference" ? "" : tlb?.miss ? "miss" : "hit");
    }
    if (columns.some(({ kind, tick }) => tick && kind === "reference"))
      row("tick", "aside", ({ tick }) => (tick ? "|" : ""));
    row("fault", "fault", ({ fault, first }) => (!fault ? "" : first ? "f" : "F"));
    this.element.append(table);
  }

  /** Later columns show only their reference. The next is marked if it is being asked about. */
  show(current: number, asking: boolean): void {
    this.cells.forEach((cells, at) => {
      for (const cell of cells) {
        cell.classList.toggle("now", at === current + Number(asking));
        cell.classList.toggle("later", at > current);
      }
    });
    const lefts = this.cells.map(([cell]) => cell?.offsetLeft ?? 0);
    const [titles = 0] = lefts;
    const marked = lefts[current + Number(asking)] ?? lefts[current] ?? 0;
    const wanted = marked - this.element.clientWidth * 0.65 + titles;
    this.element.scrollLeft = (lefts.find((left) => left >= wanted) ?? 0) - titles;
  }
}
