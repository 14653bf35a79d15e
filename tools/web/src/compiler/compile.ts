/*
 * Compiling C. The compiler runs in a machine of its own, which nobody sees, so its pages are in no
 * count. tools/web/compiler/ makes that machine's disk.
 */
import { runUnseen } from "../machine/machine";
import { type Bytes, type Files, fromBase64, payload, type Policy } from "../machine/payload";
import type { OwnPolicies } from "../machine/policies";
import type { KernelRecord } from "../machine/records";
import { Elf, lineAt, type Span } from "./elf";
import { makeRunnable } from "./executable";

const PAGE = 4096;
const QUICK = { disk: "raw", swap: "0", load: "off" };
const OUT_OF_TIME = 124;
const NO_FLOATING_POINT = "the kernel has no floating point: use whole numbers";

export type Kind = "program" | "policy";

export interface Problem {
  line: number | undefined;
  severity: "error" | "warning";
  message: string;
}

/** It has at least one error. */
export class CompileError extends Error {
  constructor(readonly kind: Kind, readonly problems: Problem[]) {
    const { line, message = "" } = problems.find(({ severity }) => severity === "error") ?? {};
    super(`${kind}.c${line ? `, line ${line}` : ""}: ${message}`);
  }
}

export interface Program {
  file: Bytes;
  spans: Span[];
  warnings: Problem[];
}

/** For a message that names a symbol and no line: the first line whose code has that name. */
function lineNaming(message: string, source: string): number | undefined {
  const [, name] = /'(\w+)'/.exec(message) ?? [];
  const code = source.replace(/\/\*[^]*?\*\/|\/\/.*|"(\\.|[^"\\\n])*"/g,
    (text) => text.replace(/./g, " "));
  const at = name ? code.search(new RegExp(`\\b${name}\\b`)) : -1;
  return at < 0 ? undefined : code.slice(0, at).split("\n").length;
}

/** An error in a header is put at the line that included it. */
function problemsIn(output: string, kind: Kind, source: string): Problem[] {
  const pattern = /((?:^In file included from .*\n)*)^(.*?):(?:(\d+):)? (error|warning): (.*)/gm;
  return [...output.matchAll(pattern)].map(([, includers, file, at, severity, said = ""]) => {
    const isOwn = file === `${kind}.c`;
    const [, including] = new RegExp(`from ${kind}\\.c:(\\d+)`).exec(includers ?? "") ?? [];
    const line = Number(isOwn ? at : including) || lineNaming(said, source);
    const code = source.split("\n")[(line ?? 0) - 1] ?? "";
    const message = kind === "policy" && /\b(float|double)\b/.test(code) ? NO_FLOATING_POINT
      : said === "undefined symbol 'main'" ? "a program needs a function called main"
      : isOwn || !at ? said : `in ${file ?? ""}, line ${at}: ${said}`;
    return { line, message, severity: severity as Problem["severity"] };
  });
}

/** The file that the kernel sent out, in the records of `faultline run --save`. */
function savedFile(records: KernelRecord[]): Bytes {
  const [size] = (records.find(([tag]) => tag === "saved")?.[1] ?? [0]) as [number];
  const file = new Uint8Array(size);
  for (const [tag, value] of records) {
    if (tag !== "part") continue;
    const [, page, text] = value as [number, number, string];
    file.set(fromBase64(text).subarray(0, size - page * PAGE), page * PAGE);
  }
  return file;
}

/** `headers` are the user's other files. */
async function compile(kind: Kind, source: string, headers: Files, signal: AbortSignal) {
  if (!payload.compiler) throw new Error("this page was built without its compiler");
  const encode = (text: string) => new TextEncoder().encode(text);
  const { status, output, records } = await runUnseen({
    disk: payload.compiler,
    settings: { run: `/cc/cc ${kind}`, ...QUICK, limit: "20s" },
    files: new Map([...[...headers].filter(([name]) => name.endsWith(".h")),
      [`${kind}.c`, encode(source.replace(/^\ufeff/, "") + "\n")],
      [".files-to-save", encode("out\0")]]),
  }, signal);
  const problems = problemsIn(output, kind, source);
  const file = savedFile(records);
  if (!status && file.length) return { elf: new Elf(file), warnings: problems };
  if (!problems.some(({ severity }) => severity === "error"))
    problems.push({ line: undefined, severity: "error", message: status === OUT_OF_TIME
      ? "the compiler did not finish" : `the compiler failed, with status ${status}` });
  throw new CompileError(kind, problems);
}

/** The last of each kind, so that a change of options needs no compiler. */
let lastProgram: (Program & { source: string; headers: string }) | undefined;
let lastPolicy: (OwnPolicies & { warnings: Problem[] }) | undefined;

export async function compileProgram(
  source: string, files: Files, signal: AbortSignal,
): Promise<Program> {
  const headers = [...files].filter(([name]) => name.endsWith(".h")).join();
  if (lastProgram?.source === source && lastProgram.headers === headers) return lastProgram;
  const { elf, warnings } = await compile("program", source, files, signal);
  const spans = elf.spans("program.c");
  lastProgram = { source, headers, warnings, spans, file: makeRunnable(elf, spans) };
  return lastProgram;
}

/** A kernel links the result once, to say what is in it, or what is wrong. */
export async function compilePolicy(source: string, signal: AbortSignal) {
  if (lastPolicy?.source === source) return lastPolicy;
  const { elf, warnings } = await compile("policy", source, new Map(), signal);
  const spans = elf.spans("policy.c");
  const own = { source, object: elf.bytes, policies: [],
    lineAt: (at: number) => lineAt(spans, at) };
  const trial = { settings: { run: "true", ...QUICK }, files: new Map(), own };
  const { records } = await runUnseen(trial, signal).catch((error: unknown) => {
    const { message } = error as Error;
    throw new CompileError("policy",
      [...warnings, { line: lineNaming(message, source), severity: "error", message }]);
  });
  const policies = records.filter(([tag]) => tag === "linked").map(([, value]) => value as Policy);
  return (lastPolicy = { ...own, policies, warnings });
}
