/* The ready scenes. Each is boot options, and commands that are typed at the kernel's shell. */
import type { Settings } from "../machine/machine";
import type { State } from "../machine/records";

export interface Step {
  say: string;
  type?: string;
  /** Its name on the time axis. */
  mark?: string;
  /** It is shown for this many of the guest's seconds, or for as long as the lecturer likes. */
  seconds?: number;
  /** Or it follows a program, and lasts until this holds of the state and the console's text. */
  until?: (state: State, output: string) => boolean;
  pauses?: boolean;
}

export interface Scene {
  settings: Settings;
  /** Which of the panels at the side gets the most room. */
  layout: "processes" | "history";
  steps: Step[];
}

/** A job that uses this many pages at random, until it is ended. */
const job = (pages: number) => `lookup ${pages} &`;

const FOR_EVER = 4_000_000_000;

export const SHELL: Settings = { frames: "256" };

const printed = (text: string) => (_: State, output: string) => output.includes(text);

export const SCENES = new Map(Object.entries<Scene>({
  thrashing: {
    /*
     * Under most policies, or with a page buffer, a job that has all its pages keeps them, and only
     * the others starve. Here every job suffers alike.
     */
    settings: { frames: "256", policy: "random", buffer: "0", load: "off" },
    layout: "processes",
    steps: [
      { say: "Two jobs each use 100 pages. Both fit in 256 frames, so the faults stop and the " +
          "CPU is busy.",
        type: `${job(100)} ${job(100)}`, mark: "2 jobs", seconds: 5 },
      { say: "With a third job, 300 pages compete for 256 frames. Each fault takes a page that " +
          "is about to be used.",
        type: job(100), mark: "3 jobs", seconds: 5 },
      { say: "The CPU is idle, but another job does not help: they all wait for the disk. This " +
          "is thrashing.",
        type: job(100), mark: "4 jobs", seconds: 5 },
      { say: "Load control suspends jobs until the rest fit. The CPU is busy again, and the " +
          "jobs take turns.",
        type: "set load=on", mark: "load control" },
    ],
  },
  matrix: {
    settings: { frames: "24", buffer: "0" },
    layout: "history",
    steps: [
      { say: "A 192 by 192 matrix has 36 pages, for 24 frames. Filled by rows, each page is " +
          "finished before the next is touched, and it is soon over.",
        type: "matrix rows 192 &", mark: "rows", seconds: 6 },
      { say: "Now by columns. Each column crosses all 36 pages, and each page is evicted before " +
          "its turn comes again.",
        type: "matrix columns 192 &", mark: "columns", seconds: 8 },
      { say: "At this rate it would take minutes, so here is a much faster disk.",
        type: "set disk=ssd", mark: "fast disk",
        until: ({ processes }) => processes.slice(1).every(({ state }) => state === "ended") },
      { say: "Both did the same work, and only the order of two loops differed. Compare their " +
          "faults.",
        pauses: true },
    ],
  },
  phases: {
    settings: { frames: "256", policy: "wsclock", window: "300ms" },
    layout: "history",
    steps: [
      { say: "A program works on 120 pages, and slowly adds to a log. Its resident set is its " +
          "working set.",
        type: "phases 120 4000 &", mark: "120 pages", until: printed("phase 1") },
      { say: "It moves to 15 other pages. The old ones drop out of its working set, and wsclock " +
          "takes their frames.",
        mark: "15 pages", until: printed("phase 2") },
      { say: "Another large phase begins with a burst of faults, and the resident set grows to " +
          "fit it.",
        mark: "120 pages", until: printed("phase 3") },
      { say: "And it shrinks again.", mark: "15 pages",
        until: ({ processes }) => processes.every(({ resident = 0 }) => resident < 80) },
      { say: "Faults cluster where a phase changes. Between those, the program holds only the " +
          "frames that it needs.",
        pauses: true },
    ],
  },
  cow: {
    settings: { frames: "112" },
    layout: "history",
    steps: [
      { say: "A process fills 48 pages. It is about to fork.",
        type: "forkwrite 48 4000 &", until: ({ processes }) => processes.length > 2 },
      { say: "Fork has copied almost nothing. Parent and child share each frame, and neither may " +
          "write to it.",
        mark: "fork", until: ({ processes }) => (processes[2]?.faults ?? Infinity) > 3 },
      { say: "The child writes to one page after another. Each write faults, and only then is " +
          "that page copied.",
        mark: "writes", until: ({ processes }) => (processes[2]?.faults ?? Infinity) > 28 },
      { say: "Paused, with the unwritten pages still shared. Press Next fault to see one more " +
          "copied.",
        pauses: true },
    ],
  },
  tlb: {
    settings: { frames: "40", tlb: "32" },
    layout: "history",
    steps: [
      { say: "A loop reads 24 pages, all resident. The TLB has 32 entries, so each page misses " +
          "once, and then always hits.",
        type: `stride 24 ${FOR_EVER} 4 &`, mark: "32 entries", seconds: 5 },
      { say: "With 16 entries, each is replaced before the loop comes back to it. There is no " +
          "page fault, but every read misses, and the CPU’s time goes on loading the TLB.",
        type: "set tlb=16", mark: "16 entries", seconds: 7 },
      { say: "Now 32 entries again, but each page may use only one of them. These pages are 4 " +
          "apart, so they fight over 8 entries while most stay empty.",
        type: "set tlb=32 tlb-ways=1", mark: "direct-mapped", seconds: 7 },
      { say: "When any page may use any entry, the same 32 hold the whole loop, and the misses " +
          "stop.",
        type: "set tlb-ways=32", mark: "associative" },
    ],
  },
  compression: {
    settings: { frames: "128", load: "off", prepage: "0" },
    layout: "history",
    steps: [
      { say: "A job uses 180 pages at random, in 128 frames. It spends its time waiting for the " +
          "disk.",
        type: `noise 180 ${FOR_EVER} 15 &`, mark: "disk only", seconds: 6 },
      { say: "Now evicted pages are compressed, into frames marked Z. These pages are mostly " +
          "zeros, so several fit in each.",
        type: "set compress=50", mark: "compress=50",
        until: ({ processes }) => processes.every(({ swapped = 0 }) => swapped < 8) },
      { say: "The job has fewer frames, and takes far more faults. But they need no disk, so it " +
          "gets much more done.",
        seconds: 7 },
      { say: "A second job’s pages are random bytes, which do not shrink. They still go to the " +
          "disk.",
        type: `noise 180 ${FOR_EVER} 100 &`, mark: "random bytes" },
    ],
  },
}));
