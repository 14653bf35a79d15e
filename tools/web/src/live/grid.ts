/*
 * The grid of frames. frames= is a budget and not a place, so each physical frame is given a cell
 * when it is first filled, and keeps it for as long as it holds a page. Cells are given in order of
 * loading, which is the order in which a hand passes them.
 */
import { find, part } from "../dom";
import type { Page, State } from "../machine/records";
import { type Box, drawChoice, drawFrame, drawHand, type Frame, keyEntry, penFor } from "./cell";
import { frameOf, PAGE_SIZE } from "./paging";
import { UNMAPPED } from "./walk";

const MARGIN = 7;

/** What only tlb= or compress= brings is in the key only then. */
function drawLegend(hasTlb: boolean, hasPool: boolean): void {
  const usual =
    { number: 0, state: "resident", used: false, dirty: false, loaded: 0, address: 0, pids: [2] };
  const entry = (text: string, changes: Partial<Frame>) =>
    keyEntry(text, (pen, box) => drawFrame(pen, box, { ...usual, ...changes }));
  part("legend").replaceChildren(
    entry("Owner", {}),
    entry("Used, Dirty", { used: true, dirty: true }),
    entry("Shared", { pids: [2, 3], used: true }),
    entry("Free", { state: "clean" }),
    entry("Modified", { state: "modified" }),
    entry("At the disk", { state: "loading" }),
    keyEntry("The hand", (pen) => drawHand(pen, { x: 8, y: 8, size: 32 })),
    hasTlb ? entry("In the TLB", { inTlb: true }) : "",
    hasPool ? entry("Compressed pages", { state: "compressed" }) : "");
}

export class Grid {
  private readonly canvas = find("frames", HTMLCanvasElement);
  private cells: (Frame | undefined)[] = [];
  private state: State | undefined;
  private columns = 1;
  private pitch = 1;
  private cursor = -1;
  private extras = "";

  constructor(private readonly choose: (page: Page) => void) {
    drawLegend(false, false);
    new ResizeObserver(() => this.draw()).observe(this.canvas);
    this.canvas.onclick = ({ offsetX, offsetY }) => {
      const [column, row] = [this.indexAt(offsetX), this.indexAt(offsetY)];
      if (column >= 0 && column < this.columns) this.moveTo(row * this.columns + column);
    };
    this.canvas.onkeydown = (event) => {
      const { columns } = this;
      const move = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns };
      if (!(event.key in move)) return;
      event.preventDefault();
      this.moveTo(this.cursor < 0 ? 0 : this.cursor + move[event.key as keyof typeof move]);
    };
    this.canvas.onblur = () => this.draw();
  }

  clear(): void {
    this.cells = [];
    this.state = undefined;
    this.cursor = -1;
    this.draw();
  }

  show(state: State, frames: Frame[]): void {
    const hasPool = state.compress > 0 || frames.some((frame) => frame.state === "compressed");
    const extras = [!!state.tlb, hasPool] as const;
    if (this.extras !== extras.join()) drawLegend(...extras);
    this.extras = extras.join();
    const unplaced = new Map(frames.map((frame) => [frame.number, frame]));
    const length = Math.max(state.budget, frames.length);
    this.cells = Array.from({ length }, (_, at) => {
      const frame = unplaced.get(this.cells[at]?.number ?? -1);
      if (frame) unplaced.delete(frame.number);
      return frame;
    });
    const newcomers = [...unplaced.values()].sort((a, b) => a.loaded - b.loaded).values();
    this.cells = this.cells.map((frame) => frame ?? newcomers.next().value);
    this.state = state;
    this.draw();
  }

  private indexAt(pixels: number): number {
    return Math.floor((pixels - MARGIN) / this.pitch);
  }

  private moveTo(cell: number): void {
    if (cell < 0 || cell >= this.cells.length) return;
    this.cursor = cell;
    const frame = this.cells[cell];
    if (frame) this.choose(this.pageIn(frame));
    this.draw();
  }

  /** A shared frame is taken as the page of the process that is chosen already, if it has one. */
  private pageIn({ number, address, pids: [pid] }: Frame): Page {
    const map = this.state?.map;
    const [page] = map?.runs.find(([, , , frame]) => frame === number) ?? [];
    if (map && page !== undefined) return { pid: map.pid, address: page * PAGE_SIZE };
    return pid && address ? { pid, address } : UNMAPPED;
  }

  /* The largest squares that fit. */
  private fit(width: number, height: number): void {
    this.pitch = 0;
    for (let rows = 1; rows <= Math.min(this.cells.length, height); rows++) {
      const columns = Math.ceil(this.cells.length / rows);
      const pitch = Math.min(width / columns, height / rows);
      if (pitch > this.pitch) [this.pitch, this.columns] = [pitch, columns];
    }
    this.pitch = Math.min(this.pitch, height / 3);
    this.columns = Math.max(this.columns, Math.floor(width / this.pitch + 0.01));
  }

  private box(cell: number): Box {
    const { pitch, columns } = this;
    const size = pitch > 6 ? Math.round(pitch * 0.93 - 0.4) : pitch;
    const place = (at: number) => MARGIN + (pitch > 6 ? Math.round(at * pitch) : at * pitch);
    return { x: place(cell % columns), y: place(Math.floor(cell / columns)), size };
  }

  private draw(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const pen = penFor(this.canvas, width, height);
    if (!this.state || height <= 2 * MARGIN) return;
    this.fit(width - 2 * MARGIN, height - 2 * MARGIN);
    this.cells.forEach((frame, cell) => drawFrame(pen, this.box(cell), frame));

    const hands = new Set(this.state.processes.map((process) => process.hand));
    const { pte = 0, where = "" } = this.state.walk ?? {};
    const chosen = ["present", "hidden", "buffered"].includes(where) ? frameOf(pte) : -1;
    this.cells.forEach((frame, cell) => {
      if (frame && hands.has(frame.number)) drawHand(pen, this.box(cell));
      const passingOver = cell === this.cursor && document.activeElement === this.canvas;
      if (frame?.pids.length && frame.address ? frame.number === chosen : passingOver)
        drawChoice(pen, this.box(cell));
    });
  }
}
