/* The kernel's serial console. */
import { FitAddon } from "@xterm/addon-fit";
import { Terminal } from "@xterm/xterm";
import { part, rem } from "../dom";
import { INK } from "./colours";

/** The shell's tables are this wide, and a character is about this much of its height. */
const COLUMNS = 82;
const ASPECT = 0.605;

export function createTerminal(onKeys: (text: string) => void): Terminal {
  const terminal = new Terminal({
    fontFamily: "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace",
    theme: { background: INK, foreground: "#eef1f5" },
    scrollback: 5000,
    minimumContrastRatio: 4.5,
    linkHandler: { activate: () => undefined }, /* a program's output leads nowhere */
  });
  const fit = new FitAddon();
  const holder = part("terminal");
  terminal.loadAddon(fit);
  terminal.onData(onKeys);
  terminal.attachCustomKeyEventHandler((event) => event.key !== "Tab");
  new ResizeObserver(() => {
    if (!holder.clientWidth) return;
    if (!terminal.element) terminal.open(holder);
    const fitting = (holder.clientWidth - 14) / COLUMNS / ASPECT;
    terminal.options.fontSize = Math.max(9, Math.floor(Math.min(rem(), fitting)));
    fit.fit();
  }).observe(holder);
  return terminal;
}

/** Under run= the kernel leaves the echo of what is typed to the terminal. */
export const echo = (keys: string) =>
  keys.startsWith("\x1b") ? "" : keys.replaceAll("\r", "\r\n").replaceAll("\x7f", "\b \b");
