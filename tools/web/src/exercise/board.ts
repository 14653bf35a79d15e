/* One policy's side of an exercise: its count, its clock face, its reasons and its table. */
import { html, plural, setText } from "../dom";
import { Face, MOST_FRAMES } from "./face";
import type { Column, Played } from "./play";
import { Table } from "./table";

function verdict(column: Column | undefined): string {
  if (!column) return "Every frame is empty.";
  if (column.kind !== "reference") return column.kind === "tick" ? "A tick" : "At the start";
  const page = column.address ? `${column.address} is in page ${column.pageName}` : column.name;
  return `${page}: ${column.fault ? "fault" : "hit"}`;
}

function key({ legend, columns }: Played): string {
  const some = (test: (cell: Column["cells"][number]) => unknown) =>
    columns.some(({ cells }) => cells.some(test));
  const under = ["U and D", legend.marks.some(Boolean) && "its mark", legend.value].filter(Boolean);
  return [
    `Under each page: ${under.join(", ")}.`,
    some((cell) => cell?.hand) && "▸ is the hand.",
    some((cell) => cell && !cell.resident) && "(x) is in the buffer.",
    "F is a fault, and f a first touch.",
  ].filter(Boolean).join(" ");
}

export class Board {
  readonly element: HTMLElement;
  private readonly count = html("b", { class: "count" });
  private readonly verdict = html("h3");
  private readonly reason = html("p");
  private readonly face: Face | undefined;
  private readonly table: Table;
  private current = -1;

  constructor(readonly title: string, readonly played: Played) {
    this.face = played.rows <= MOST_FRAMES ? new Face(played.rows) : undefined;
    this.table = new Table(played);
    this.element = html("section", { class: "panel board", "aria-label": title },
      html("div", { class: "heading" }, html("h2", {}, title), this.count),
      html("div", { class: "moment" }, this.face?.element ?? "",
        html("div", { class: "words", role: "status" }, this.verdict, this.reason)),
      this.table.element,
      html("p", { class: "conventions" }, `${played.conventions} ${key(played)}`));
  }

  /** Column -1 is before the first. */
  show(current: number, asking: boolean): void {
    const { columns } = this.played;
    const column = columns[current];
    const faults = columns.slice(0, current + 1).filter(({ fault }) => fault).length;
    setText(this.count, plural(faults, "fault"));
    setText(this.verdict, verdict(column));
    this.verdict.className = column?.kind !== "reference" ? "" : column.fault ? "faults" : "cpu";
    const isHit = column?.kind === "reference" && !column.fault;
    setText(this.reason, [isHit ? "The page is in a frame already." : "", ...(column?.why ?? [])]
      .join(" ").trim());
    this.face?.show(column, columns[current - 1], current >= this.current);
    this.table.show(current, asking);
    this.current = current;
  }
}
