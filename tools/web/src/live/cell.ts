/* How one frame is drawn. Whatever a colour says, a letter or a shape says too. */
import { html } from "../dom";
import type { State } from "../machine/records";
import { colourOf, INK, POOL } from "./colours";
import { PAGE_SIZE } from "./paging";

export interface Frame {
  number: number;
  state: string;
  used: boolean;
  dirty: boolean;
  /** Greater for a page that joined the policy's pool later. */
  loaded: number;
  address: number;
  pids: number[];
  inTlb?: boolean;
}

export function framesOf(state: State): Frame[] {
  const inTlb = new Set(state.tlb?.entries.map(([, , , frame]) => frame));
  return state.frames.map(([number, index, used, dirty, loaded, page, ...pids]) => ({
    number, state: state.frame_states[index] ?? "", used: !!used, dirty: !!dirty,
    loaded, address: page * PAGE_SIZE, pids, inTlb: inTlb.has(number),
  }));
}

export interface Box {
  x: number;
  y: number;
  size: number;
}

export type Pen = CanvasRenderingContext2D;

/** The signs of the frames that are in no resident set. */
const SIGNS: Record<string, string> = { clean: "F", modified: "M", writing: "↑", loading: "↓" };
export const SMALLEST_WITH_TEXT = 11;
const SMALLEST_WITH_LETTERS = 21;

export function write(
  pen: Pen, text: string, box: Box, across: number, down: number, height: number,
): void {
  pen.font = `700 ${box.size * height}px system-ui, Arial, sans-serif`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  pen.fillText(text, box.x + box.size * across, box.y + box.size * down, box.size * 0.92);
}

function fillOwners(pen: Pen, { x, y, size }: Box, pids: number[], strength: number): void {
  const owners = pids.length ? pids.slice(0, 4) : [undefined];
  pen.globalAlpha = strength;
  owners.forEach((pid, at) => {
    pen.fillStyle = colourOf(pid);
    pen.fillRect(x + (size * at) / owners.length, y, size / owners.length, size);
  });
  pen.globalAlpha = 1;
}

function outline(pen: Pen, { x, y, size }: Box, colour: string, width: number): void {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.strokeRect(x + width / 2, y + width / 2, size - width, size - width);
}

function drawCorner(pen: Pen, { x, y, size }: Box): void {
  pen.fillStyle = INK;
  pen.fill(new Path2D(`M${x} ${y}h${size * 0.36}l${-size * 0.36} ${size * 0.36}z`));
}

function drawCompressed(pen: Pen, box: Box): void {
  pen.fillStyle = POOL;
  pen.fillRect(box.x, box.y, box.size, box.size);
  pen.fillStyle = "white";
  if (box.size >= SMALLEST_WITH_TEXT) write(pen, "Z", box, 0.5, 0.54, 0.6);
}

function drawResident(pen: Pen, box: Box, frame: Frame): void {
  fillOwners(pen, box, frame.pids, frame.used ? 1 : 0.4);
  if (frame.inTlb) drawCorner(pen, box);
  if (box.size < SMALLEST_WITH_TEXT) return;
  pen.fillStyle = INK;
  const owners = frame.pids.length > 2 ? `×${frame.pids.length}` : frame.pids.join("+") || "·";
  if (box.size >= SMALLEST_WITH_LETTERS) {
    write(pen, owners, box, 0.5, 0.35, owners.length > 2 ? 0.42 : 0.5);
    if (frame.used) write(pen, "U", box, 0.3, 0.8, 0.33);
    if (frame.dirty) write(pen, "D", box, 0.7, 0.8, 0.33);
    return;
  }
  write(pen, owners, box, 0.5, 0.43, 0.66);
  const { x, y, size } = box;
  if (frame.used) pen.fillRect(x + 0.1 * size, y + 0.82 * size, 0.3 * size, 0.12 * size);
  if (frame.dirty) pen.fillRect(x + 0.6 * size, y + 0.82 * size, 0.3 * size, 0.12 * size);
}

function drawEvicted(pen: Pen, box: Box, frame: Frame, sign: string): void {
  const moving = frame.state === "writing" || frame.state === "loading";
  pen.fillStyle = moving ? INK : frame.state === "modified" ? "#d5dbe3" : "white";
  pen.fillRect(box.x, box.y, box.size, box.size);
  outline(pen, box, colourOf(frame.pids[0]), Math.max(1, box.size / 12));
  pen.fillStyle = moving ? "white" : INK;
  if (box.size >= SMALLEST_WITH_TEXT) write(pen, sign, box, 0.5, 0.54, moving ? 0.7 : 0.52);
}

export function drawFrame(pen: Pen, box: Box, frame: Frame | undefined): void {
  const sign = frame && SIGNS[frame.state];
  if (!frame) {
    pen.fillStyle = "#e9edf2";
    pen.fillRect(box.x, box.y, box.size, box.size);
  } else if (frame.state === "compressed") {
    drawCompressed(pen, box);
  } else if (sign) {
    drawEvicted(pen, box, frame, sign);
  } else {
    drawResident(pen, box, frame);
  }
}

const strokeFor = (size: number) => Math.min(Math.max(2.5, size / 8), 5);

/** A ring round the frame that the policy's hand is at. */
export function drawHand(pen: Pen, { x, y, size }: Box): void {
  const width = strokeFor(size);
  pen.beginPath();
  pen.arc(x + size / 2, y + size / 2, Math.max(size / 2 + 3, 6), 0, 2 * Math.PI);
  for (const [colour, wider] of [["white", 3], [INK, 0]] as const) {
    pen.strokeStyle = colour;
    pen.lineWidth = width + wider;
    pen.stroke();
  }
}

/** A square round the frame that holds the chosen page. */
export function drawChoice(pen: Pen, { x, y, size }: Box): void {
  const width = strokeFor(size);
  outline(pen, { x: x - width, y: y - width, size: size + 2 * width }, "#b3261e", width);
}

/** One entry of a key, with its picture. */
export function keyEntry(text: string, draw: (pen: Pen, box: Box) => void): HTMLElement {
  const canvas = html("canvas", { "aria-hidden": "true" });
  draw(penFor(canvas, 48, 48), { x: 2, y: 2, size: 44 });
  return html("li", {}, canvas, text);
}

/** Gives the canvas a pixel for each of the screen's, and clears it. */
export function penFor(canvas: HTMLCanvasElement, width: number, height: number): Pen {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw on a canvas");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}
