/* One region of the map: its name, and a square for each page. */
import { count, hex, html, plural, rem } from "../dom";
import type { AddressSpace } from "../machine/records";
import { type Box, drawChoice, drawFrame, type Frame, type Pen, penFor,
  SMALLEST_WITH_TEXT, write } from "./cell";
import { INK, POOL } from "./colours";
import { PAGE_SIZE, pageOf, split } from "./paging";

/** Neighbouring pages that are in the same place. One that is in a frame is a run by itself. */
export interface Run {
  page: number;
  pages: number;
  place: string;
  frame?: Frame | undefined;
}

/** The places of a page that is in no frame: how each is drawn and named. */
export const PLACES: Record<string, { name: string; fill: string; ink?: string; sign: string }> = {
  untouched: { name: "untouched", fill: "#e9edf2", sign: "" },
  swapped: { name: "in swap", fill: "#6f7d8e", ink: "white", sign: "S" },
  dropped: { name: "dropped", fill: "#d5dbe3", sign: "–" },
  compressed: { name: "compressed", fill: POOL, ink: "white", sign: "Z" },
};

const MARGIN = 3;
const MOST_ROWS = 5;
const MOST_SQUARES = 4000;
/** A run of this many pages may be folded into a bar, which is as wide as FOLD_SQUARES squares. */
const SHORTEST_FOLD = 24;
const FOLD_SQUARES = 6;

export function drawPage(pen: Pen, box: Box, { place, frame }: Pick<Run, "place" | "frame">): void {
  const { fill = "white", ink = INK, sign = "" } = PLACES[place] ?? {};
  if (frame) {
    drawFrame(pen, box, frame);
    return;
  }
  pen.fillStyle = fill;
  pen.fillRect(box.x, box.y, box.size, box.size);
  pen.fillStyle = ink;
  if (box.size >= SMALLEST_WITH_TEXT) write(pen, sign, box, 0.5, 0.54, 0.6);
}

function nameOf([, , rights, shared, kind, file]: AddressSpace["regions"][number]): string {
  if (kind !== "object") return kind;
  if (!file) return "shared memory";
  const use = shared ? "shared" : rights.includes("x") ? "code" : rights.includes("w") ? "data"
    : "read-only";
  return `${use}: ${file}`;
}

/** One page's square, or a bar that stands for a long run. */
interface Piece extends Run, Box {
  width: number;
}

function drawFold(pen: Pen, { x, y, size, width, pages, place }: Piece): void {
  const { fill = "white", ink = INK, name = "" } = PLACES[place] ?? {};
  pen.fillStyle = fill;
  pen.fillRect(x, y, width, size);
  if (size < SMALLEST_WITH_TEXT) return;
  pen.fillStyle = ink;
  pen.font = `${Math.min(size * 0.7, 0.9 * rem())}px system-ui, Arial, sans-serif`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  pen.fillText(`${count(pages)} ${name}`, x + width / 2, y + size * 0.54, width);
}

export class Region {
  readonly element: HTMLElement;
  private readonly canvas = html("canvas", { tabindex: 0, role: "application" });
  private readonly first: number;
  private readonly end: number;
  private pieces: Piece[] = [];
  private chosen = -1;

  constructor(region: AddressSpace["regions"][number], choose: (address: number) => void) {
    const [start, end, rights] = region;
    [this.first, this.end] = [pageOf(start), pageOf(end)];
    const [low, high] = [split(start).high, split(end - 1).high];
    const about = `${hex(start)} to ${hex(end)}: ${plural(this.end - this.first, "page")}, under ` +
      (low === high ? `directory entry ${low}` : `directory entries ${low} to ${high}`);
    this.element = html("div", { class: "region" },
      html("div", { title: `${nameOf(region)}\n${about}` }, html("b", {}, nameOf(region)),
        html("code", {}, `${hex(start)} ${rights}`)),
      this.canvas);
    this.canvas.ariaLabel = `${nameOf(region)}, ${about}. The arrow keys choose a page.`;
    this.canvas.onclick = ({ offsetX, offsetY }) => {
      const piece = this.pieces.find(({ x, y, width, size }) =>
        x <= offsetX && offsetX <= x + width + 1 && y <= offsetY && offsetY <= y + size + 1);
      if (piece) choose(piece.page * PAGE_SIZE);
    };
    this.canvas.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const at = this.pieces.findIndex((piece) => this.isChosen(piece));
      const piece = this.pieces[at < 0 ? 0 : at + step];
      if (piece) choose(piece.page * PAGE_SIZE);
    };
  }

  /** `runs` are those of the whole address space, in order. */
  show(runs: Run[], chosen: number): void {
    const isNewChoice = chosen !== this.chosen;
    this.chosen = chosen;
    const width = this.canvas.clientWidth;
    const height = this.arrange(this.within(runs), width - 2 * MARGIN) + 2 * MARGIN;
    this.canvas.style.height = `${height}px`;
    const pen = penFor(this.canvas, width, height);
    for (const piece of this.pieces)
      if (piece.pages > 1) drawFold(pen, piece);
      else drawPage(pen, piece, piece);
    const piece = this.pieces.find((each) => this.isChosen(each));
    if (piece) drawChoice(pen, piece);
    if (piece && isNewChoice) this.scrollTo(piece);
  }

  private isChosen({ page, pages }: Run): boolean {
    return page <= this.chosen && this.chosen < page + pages;
  }

  /** Scrolls the list of regions, and never the window. */
  private scrollTo({ y, size }: Piece): void {
    const list = this.element.parentElement;
    if (!list) return;
    const top = this.canvas.getBoundingClientRect().top + y - list.getBoundingClientRect().top;
    if (top < 0 || top + size > list.clientHeight) list.scrollTop += top - list.clientHeight / 2;
  }

  /** The parts of the runs that are in this region, with the untouched pages between them. */
  private within(runs: Run[]): Run[] {
    const own: Run[] = [];
    let next = this.first;
    for (const run of [...runs, { page: this.end, pages: 0, place: "" }]) {
      const [from, to] = [run.page, run.page + run.pages]
        .map((page) => Math.max(this.first, Math.min(page, this.end))) as [number, number];
      if (from > next) own.push({ page: next, pages: from - next, place: "untouched" });
      if (to > from) own.push({ ...run, page: from, pages: to - from });
      next = Math.max(next, to);
    }
    return own;
  }

  /** Gives each page a place in that width, in smaller squares if need be. Returns the height. */
  private arrange(runs: Run[], width: number): number {
    const touched = runs.reduce((sum, run) => sum + (run.place === "untouched" ? 0 : run.pages), 0);
    const isSmall = this.end - this.first <= MOST_SQUARES / 8;
    const isFolded = ({ pages, place }: Run) =>
      pages >= SHORTEST_FOLD && (place === "untouched" ? !isSmall : touched > MOST_SQUARES);
    const squares = runs.reduce((sum, run) => sum + (isFolded(run) ? 1 : run.pages), 0);
    const largest = Math.round(1.7 * rem());
    const pitch = Math.max(3, Math.min(largest,
      Math.floor(Math.sqrt((width * MOST_ROWS * largest) / squares))));
    const size = pitch > 4 ? pitch - 1 : pitch;
    let [x, y] = [0, 0];
    const place = (run: Run, cells: number): Piece => {
      if (x && x + cells * pitch > width) [x, y] = [0, y + pitch];
      x += cells * pitch;
      return { ...run, x: MARGIN + x - cells * pitch, y: MARGIN + y, size,
        width: (cells - 1) * pitch + size };
    };
    this.pieces = runs.flatMap((run) => isFolded(run)
      ? [place(run, pitch > SMALLEST_WITH_TEXT ? FOLD_SQUARES : 3)]
      : Array.from({ length: run.pages }, (_, at) =>
        place({ ...run, page: run.page + at, pages: 1 }, 1)));
    return y + pitch;
  }
}
