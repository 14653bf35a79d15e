/* A machine as the page sees it: what to boot, and a worker that runs it. */
import { without } from "../link";
import { programDisk } from "./archive";
import type { Boot, News, Order } from "./messages";
import { type Files, type Packed, payload, unpack } from "./payload";
import { findPolicy, type OwnPolicies, ownPolicies } from "./policies";
import type { KernelRecord, Report, State } from "./records";

const LONGEST_COMMAND_LINE = 16000;
const CRASHED = 125;

/** Boot options; and `memory` and `swap`, which are the launcher's flags of those names. */
export type Settings = Record<string, string>;

export interface Plan {
  settings: Settings;
  files: Files;
  /** The archive to which they are added, if not that of the bundled programs. */
  disk?: Packed;
  /** What the kernel is to link, if not the user's present policies. */
  own?: OwnPolicies;
}

export interface Outcome {
  status: number;
  /** Why the kernel did not finish its run, if it did not. */
  problem: string;
  /** The line of the user's policy at which that happened. */
  policyLine: number | undefined;
  /** Only the report is kept of a watched machine, which may run for ever. */
  records: KernelRecord[];
  report: Report | undefined;
  trace: Float64Array;
}

/** One word, for the kernel's command line or for its shell. */
export function quoted(word: string): string {
  return /^[\w.=+-]+$/.test(word) ? word : `"${word.replace(/["\\]/g, "\\$&")}"`;
}

function mebibytes(settings: Settings, key: string, least: number, most: number, usual: number) {
  const text = settings[key];
  if (text === undefined) return usual;
  if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most)
    throw new Error(`${key}=${text} is not a number of MiB from ${least} to ${most}`);
  return Number(text);
}

let compiled: Promise<WebAssembly.Module> | undefined;
let workerAddress: Promise<string> | undefined;

/* The sizes are the launcher's, so that the same options give the same counts. */
async function prepare({ settings, files, disk, own }: Plan, watched: boolean): Promise<Boot> {
  const words = Object.entries(without(settings, "memory", "swap")).map((pair) => pair.join("="));
  const commandLine = ["faultline", ...words.map(quoted)].join(" ");
  if (new TextEncoder().encode(commandLine).length > LONGEST_COMMAND_LINE)
    throw new Error(`the boot options may have at most ${LONGEST_COMMAND_LINE} characters`);
  if (commandLine.includes("\0")) throw new Error("a boot option has a zero byte in it");
  const needed = Math.floor((Number(settings.frames) || 0) / 224) + 4;
  compiled ??= unpack(payload.emulator).then((bytes) => WebAssembly.compile(bytes));
  return {
    commandLine,
    watched,
    interpretMs: !watched ? 1000 : "run" in settings ? 400 : 0,
    memoryMib: mebibytes(settings, "memory", 4, 512, Math.min(Math.max(128, needed), 512)),
    swapMib: mebibytes(settings, "swap", 0, 1024, 256),
    emulator: await compiled,
    kernel: await unpack(payload.kernel),
    programs: programDisk(await unpack(disk ?? payload.programs), files),
    policy: own?.object,
  };
}

/** A crash is put down to the user's policy if it was in that code, or under that policy. */
function blame(problem: string, line: number | undefined, { policy }: Settings): string {
  if (line) return `Your policy, at line ${line}: ${problem.replace("kernel panic: ", "")}.`;
  if (!findPolicy(policy)?.isOwn) return problem;
  if (problem.includes("broke a rule")) return `${problem.replace("kernel panic: ", "")}.`;
  return "Your policy has stopped the machine. It is part of the kernel, so a stray pointer, a " +
    `damaged list or endless recursion can do that. (${problem})`;
}

export class Machine {
  /** Never settles if `signal` ends the machine first. */
  readonly outcome: Promise<Outcome>;
  private worker: Worker | undefined;
  private readonly early: Order[] = [];
  private onAnswer: ((refusal: string, state: State) => void) | undefined;

  /** A watched machine keeps to real time, and tells its state as it runs. */
  constructor(plan: Plan, signal: AbortSignal, listen: (news: News) => void, watched = false) {
    const own = plan.own ?? ownPolicies();
    this.outcome = this.run({ ...plan, ...(own && { own }) }, signal, listen, watched);
  }

  send(order: Order): void {
    if (this.worker) this.worker.postMessage(order);
    else this.early.push(order);
  }

  /**
   * Gives the kernel an order (kernel/process/orders.h), once it has answered the last. Gives the
   * state that follows, or throws its refusal. Never settles if the machine ends first.
   */
  order(text: string): Promise<State> {
    this.send({ kind: "order", text });
    return new Promise((resolve, reject) => {
      this.onAnswer = (refusal, state) => (refusal ? reject(new Error(refusal)) : resolve(state));
    });
  }

  private async run(plan: Plan, signal: AbortSignal, listen: (news: News) => void,
    watched: boolean): Promise<Outcome> {
    workerAddress ??= unpack(payload.worker).then((code) =>
      URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
    const [boot, address] = await Promise.all([prepare(plan, watched), workerAddress]);
    return new Promise((resolve) => {
      if (signal.aborted) return;
      const worker = (this.worker = new Worker(address));
      const records: KernelRecord[] = [];
      let trace: Float64Array = new Float64Array();
      const stop = () => {
        worker.onmessage = worker.onerror = null;
        worker.terminate();
      };
      const end = (status: number, said: string, inPolicy: number[] = []) => {
        stop();
        const report = records.findLast(([tag]) => tag === "report")?.[1] as Report | undefined;
        const policyLine = inPolicy.map((offset) => plan.own?.lineAt(offset)).find(Boolean);
        const problem = said && status === CRASHED ? blame(said, policyLine, plan.settings) : said;
        resolve({ status, problem, policyLine, records, report, trace });
      };
      signal.addEventListener("abort", stop);
      worker.onerror = (event) => end(CRASHED, `the emulator stopped: ${event.message}`);
      worker.onmessage = ({ data: news }: MessageEvent<News>) => {
        for (const record of news.kind === "records" ? news.records : [])
          if (!watched || record[0] === "report") records.push(record);
        if (news.kind === "trace") trace = news.events;
        if (news.kind === "end") end(news.status, news.problem, news.inPolicy);
        else listen(news);
        if (news.kind === "state" && news.answer !== undefined)
          this.onAnswer?.(news.answer, news.state);
      };
      for (const order of [...this.early, { kind: "boot", boot }]) worker.postMessage(order);
    });
  }
}

/** Runs a machine to its end, as fast as it will go. Throws if the kernel does not finish. */
export async function runUnseen(plan: Plan, signal: AbortSignal) {
  const decoder = new TextDecoder();
  let output = "";
  const outcome = await new Machine(plan, signal, (news) => {
    if (news.kind === "console") output += decoder.decode(news.bytes, { stream: true });
  }).outcome;
  if (outcome.problem) throw new Error(outcome.problem);
  return { ...outcome, output: output.replaceAll("\r\n", "\n") };
}
