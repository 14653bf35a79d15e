/* One machine, from boot to power-off, on a thread of its own so that the page stays quick. */
import { clock, hostTime } from "./clock";
import { createEmulator, type Emulator } from "./emulator";
import type { Boot, News, Order } from "./messages";
import { type KernelRecord, RecordReader } from "./records";
import { Trace } from "./trace";
import { Viewer } from "./viewer";
import { Watchdog } from "./watchdog";

/** Orders, and the code that v86 has compiled, arrive only between turns. */
const LONGEST_TURN = 4;
const LONGEST_LEAP = 10;
const NO_VIEWER = 0xe9;
const CRASHED = 125;

const viewer = new Viewer(tell);
const trace = new Trace();
const wakeUp = new MessageChannel();

let emulator: Emulator | undefined;
let watchdog: Watchdog | undefined;
let libraryCall = 0;
let timer: number | undefined;
let turnIsComing = false;
let output: number[] = [];
let records: KernelRecord[] = [];
let refusal = "";
let ended = false;

function tell(news: News): void {
  postMessage(news);
}

function flush(): void {
  if (output.length) tell({ kind: "console", bytes: Uint8Array.from(output) });
  if (records.length) tell({ kind: "records", records });
  output = [];
  records = [];
}

function end(status: number, problem: string, backtrace: number[] = []): void {
  ended = true;
  flush();
  if (trace.length) tell({ kind: "trace", events: trace.events() });
  tell({ kind: "end", status, problem, inPolicy: watchdog?.inPolicy(backtrace) ?? [] });
}

/** A program from the page's compiler notes each call to its library (compiler/executable.ts). */
function noteLibraryCall(): void {
  const call = emulator?.xmm7() ?? 0;
  if (call !== libraryCall) records.push(["library-call", (libraryCall = call)]);
}

function panicked({ reason, backtrace }: { reason: string; backtrace: number[] }): void {
  end(CRASHED, `kernel panic: ${reason}`, backtrace);
}

function take(record: KernelRecord): void {
  const [tag, value] = record;
  if (tag === "at" || tag === "killed") noteLibraryCall();
  if (tag === "linked" && watchdog) watchdog.code = (value as { code: number }).code;
  if (tag === "refused") refusal = value as string;
  else if (tag === "exit") end(value as number, refusal);
  else if (tag === "panic") panicked(value as { reason: string; backtrace: number[] });
  else if (!trace.take(record) && !viewer.take(record)) records.push(record);
}

function turnAfter(wait: number): void {
  clearTimeout(timer);
  if (wait > 0) timer = setTimeout(turn, wait);
  else if (!turnIsComing) wakeUp.port2.postMessage(null);
  turnIsComing ||= wait <= 0;
}

function turn(): void {
  const until = hostTime() + LONGEST_TURN;
  while (emulator && !ended && !viewer.holding) {
    if (viewer.tooFarAhead) {
      clock.stop();
      break;
    }
    const lead = clock.lead();
    if (lead > 1) clock.stop();
    if (lead > 1 || hostTime() > until) {
      turnAfter(lead > 1 ? lead : 0);
      break;
    }
    if (!viewer.asking) clock.start();
    const idle = emulator.run();
    clock.leap(Math.min(idle, LONGEST_LEAP));
    if (watchdog?.isStuck(emulator, idle > 0 || viewer.asking))
      end(CRASHED, "it never returned, so the machine was stopped", emulator.backtrace());
  }
  flush();
}

async function boot(order: Boot): Promise<void> {
  const reader = new RecordReader(take, (code) => trace.reference(code));
  watchdog = order.policy && new Watchdog(order.policy.length);
  emulator = await createEmulator(order, {
    serialOut: (byte) => output.push(byte),
    debugOut: (byte) => reader.take(byte),
    debugIn: order.watched ? () => viewer.answer() : () => NO_VIEWER,
  });
  clock.pace(order.watched ? clock.speed : Infinity);
  turn();
}

function obey(order: Order): void {
  if (order.kind === "boot") boot(order.boot).catch(reportError);
  else if (order.kind === "type") emulator?.type(order.bytes);
  else if (order.kind === "choose") viewer.choose(order.page);
  else if (order.kind === "order") viewer.order(order.text);
  else if (order.kind === "seen") viewer.unseen--;
  else if (order.kind === "speed") clock.pace(order.speed);
  else {
    viewer.setMode(({ pause: "paused", resume: "running", step: "stepping" } as const)[order.kind]);
    clock.pace();
  }
  turnAfter(0);
}

wakeUp.port1.onmessage = () => {
  turnIsComing = false;
  turn();
};
onmessage = (event: MessageEvent<Order>) => obey(event.data);
onunhandledrejection = (event) => reportError(event.reason);
