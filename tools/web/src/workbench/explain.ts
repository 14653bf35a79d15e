/* Why a program ended, in words. */
import type { Problem } from "../compiler/compile";
import type { Death } from "./tally";

const [SIGILL, SIGABRT, SIGFPE, SIGKILL, SIGSEGV] = [4, 6, 8, 9, 11];

/** For the kernel's own reason, which is on its console. */
const CAUSES: [RegExp, string][] = [
  [/stack overflow/, "A function may be calling itself for ever, or have too large a local array."],
  [/^execute/, "It jumped to what is not code, through a bad pointer or a damaged stack."],
  [/at address 0x00000/, "That is a null pointer, or a small offset from one."],
  [/read-only/, "String constants and code cannot be changed."],
  [/nothing is mapped/, "An index may be past the end of its array, or a pointer may be stale."],
  [/general protection/, "The C library ends a program this way if free() gets a bad pointer."],
];

const SIGNALS: Record<number, string> = {
  [SIGILL]: "an invalid instruction",
  [SIGABRT]: "abort() was called, as it is when an assert fails",
  [SIGFPE]: "an arithmetic error",
  [SIGSEGV]: "a segmentation fault",
};

/**
 * `output` is the console's text. `stopped` says that the user pressed Stop. Gives nothing for a
 * signal that one process sent to another, which may be just what the program means to do.
 */
export function explainDeath(death: Death, output: string, stopped: boolean): Problem | undefined {
  const { pid, signal, line, inLibrary } = death;
  const said = new RegExp(`\\[${pid}\\] killed by signal ${signal}: (.*)`).exec(output)?.[1];
  const reason = said?.replace(/ (by|at) instruction 0x\w+/, "");
  const where = line ? ` ${inLibrary ? "in the C library, called from" : "at"} line ${line}` : "";
  if (stopped && signal === SIGKILL && !reason)
    return { line, severity: "warning", message: `You stopped it${where}. If it should have ` +
      "ended by then, look for a loop there whose condition never becomes false." };
  const why = [SIGNALS[signal], reason].filter(Boolean).join(": ");
  if (!why) return undefined;
  const [, cause] = CAUSES.find(([pattern]) => pattern.test(reason ?? "")) ?? [];
  return { line, severity: "error",
    message: `Process ${pid} was killed${where}: ${why}.${cause ? ` ${cause}` : ""}` };
}
