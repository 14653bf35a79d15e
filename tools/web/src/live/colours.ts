/* Each process's colour. Its id is always written on it too. */
import { html } from "../dom";

/* Light enough for dark text, and far apart for the colour-blind (after Okabe and Ito). */
const COLOURS = ["#56b4e9", "#f0a92b", "#43c59e", "#df94bf", "#efe052", "#f58a5e", "#a79bf0",
  "#b3c77d"];
const NEUTRAL = "#b9c3cf";

export const INK = "#16202c";
/** Of compressed pages, and the frames that hold them. */
export const POOL = "#6b4fa0";

/** Process 1 is mostly the shell, so the first colour goes to process 2. */
export function colourOf(pid: number | undefined): string {
  return pid === undefined ? NEUTRAL : (COLOURS.at((pid - 2) % COLOURS.length) ?? NEUTRAL);
}

export function chip(pid: number | undefined, text = String(pid ?? "·")): HTMLElement {
  return html("span", { class: "chip", style: `background: ${colourOf(pid)}` }, text);
}
