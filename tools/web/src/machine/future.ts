/* Giving a policy the future: of a string, or of a program that is recorded and run again. */
import { type Outcome, type Plan, runUnseen } from "./machine";
import type { Bytes } from "./payload";
import { findPolicy } from "./policies";

const NEVER_AGAIN = 0xffffffff;
const ATTEMPTS = 4;

export const needsFuture = (plan: Plan) => findPolicy(plan.settings.policy)?.needs_future ?? false;

/**
 * The file /.future: for each reference, its page and the position of that page's next. A string's
 * comes from the simulator (exercise/script.ts). That runs in the emulator and answers through the
 * console, which for a program's long trace would nearly double the wait.
 */
function futureOf(events: ArrayLike<number> & Iterable<number>): Bytes {
  const words = new Uint32Array(2 * events.length);
  const latest = new Map<number, number>();
  let position = 0;
  for (const event of events) {
    if (event < 0) {
      latest.delete(-1 - event);
      continue;
    }
    const previous = latest.get(event);
    if (previous !== undefined) words[2 * previous + 1] = position;
    latest.set(event, position);
    words[2 * position] = event;
    words[2 * position++ + 1] = NEVER_AGAIN;
  }
  return new Uint8Array(words.buffer, 0, 8 * position);
}

const same = (a: Float64Array, b: Float64Array) =>
  a.length === b.length && a.every((event, at) => event === b[at]);

export interface Replay extends Plan {
  /** Whether a run of this plan did what was recorded. If not, its count is not the optimum. */
  wasFollowed(outcome: Outcome): boolean;
}

/** Records the program under lru, and replays it until a run follows the trace that it is given. */
export async function withFuture(plan: Plan, signal: AbortSignal): Promise<Replay> {
  const settings = { ...plan.settings, trace: "on" };
  const cannot = `policy=${plan.settings.policy ?? ""} cannot know the future`;
  if (!plan.settings.run) throw new Error(`${cannot} of a shell: it takes one program in run=`);
  let seen = await runUnseen({ ...plan, settings: { ...settings, policy: "lru" } }, signal);
  const jobs = seen.report?.processes ?? [];
  if (jobs.length > 1 || jobs.some((job) => job.children_faults))
    throw new Error(`${cannot} of several processes: their order depends on their faults`);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const given = seen.trace;
    const replay = {
      settings,
      files: new Map([...plan.files, [".future", futureOf(given)]]),
      wasFollowed: (outcome: Outcome) => same(outcome.trace, given),
    };
    seen = await runUnseen(replay, signal);
    if (replay.wasFollowed(seen)) return replay;
  }
  throw new Error(`${cannot} of this program: its references change from run to run, as they do ` +
    "when a program reads the clock");
}
