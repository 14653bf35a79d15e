/* What the kernel tells its host through the debug port (kernel/base/host.h). */

/** The report, as docs/reference/reports.md has it. */
export interface Report {
  policy: string;
  frames: number;
  faults: number;
  evictions: number;
  pages_out: number;
  options: Record<string, string>;
  processes?: { pid: number; name: string; faults: number; children_faults: number }[];
  [field: string]: unknown;
}

export interface Process {
  pid: number;
  name: string;
  state: string;
  faults: number;
  /* These are missing when it has no address space. */
  resident?: number;
  working_set?: number;
  locked?: number;
  swapped?: number;
  compressed?: number;
  hand?: number;
}

/** The page number is that of the first process. Some frames are in no address space. */
export type FrameRecord = [number: number, state: number, used: number, dirty: number,
  loaded: number, page: number, ...pids: number[]];

export interface Page {
  pid: number;
  address: number;
}

export interface Walk extends Page {
  directory: number;
  pde: number;
  /* These are missing when there is no page table. */
  pte?: number;
  where?: string;
  notes?: Record<string, number>;
}

/** The chosen process's address space. A page that is in no run has an empty entry, or none. */
export interface AddressSpace {
  pid: number;
  places: string[];
  regions: [start: number, end: number, rights: string, shared: number, kind: string,
    file: string][];
  tables: [index: number, entry: number][];
  /** `place` is an index of `places`. `frame` is 0 for pages that are in none. */
  runs: [page: number, pages: number, place: number, frame: number][];
}

export interface Tlb {
  size: number;
  ways: number;
  entries: [index: number, pid: number, page: number, frame: number][];
}

/** A `state` record of mm/watch/snapshot.c. */
export interface State {
  now_us: number;
  user_us: number;
  faults: number;
  policy: string;
  budget: number;
  /** How many frames all of RAM has. A frame's number is its place among these. */
  ram_frames: number;
  load: number;
  swap_used: number;
  swap_slots: number;
  frame_states: string[];
  processes: Process[];
  frames: FrameRecord[];
  disk_reads: number;
  compress: number;
  tlb_misses: number;
  tlb?: Tlb;
  walk?: Walk;
  map?: AddressSpace;
  /** The emulator's own clock when the kernel read `now_us`. The worker adds this. */
  emulator_ms: number;
}

/** A `fault` record of mm/watch/viewer.c. */
export interface Fault extends Page {
  name: string;
  write: number;
  kind: string;
}

export type KernelRecord = [tag: string, value: unknown];

const NEWLINE = 10;
const NEW_PAGE = 1;
const NEW_PAGE_LENGTH = 6;
const FIRST_REFERENCE = 0x80;

/* The kernel sends each byte of a string as a character. They are UTF-8. */
function fromUtf8(_key: string, value: unknown): unknown {
  if (typeof value !== "string") return value;
  return new TextDecoder().decode(Uint8Array.from(value, (byte) => byte.charCodeAt(0)));
}

/**
 * A record is a line of ASCII. A trace's bytes come between records (mm/watch/trace.c): each one
 * above ASCII is a page reference, and NEW_PAGE is followed by a place and the id of its page.
 */
export class RecordReader {
  private line = "";
  private newPage: number[] = [];

  constructor(
    private readonly onRecord: (record: KernelRecord) => void,
    private readonly onReference: (code: number) => void,
  ) {}

  take(byte: number): void {
    if (this.newPage.length || byte === NEW_PAGE) this.takeOfNewPage(byte);
    else if (byte >= FIRST_REFERENCE) this.onReference(byte);
    else if (byte !== NEWLINE) this.line += String.fromCharCode(byte);
    else this.endLine();
  }

  private takeOfNewPage(byte: number): void {
    if (this.newPage.push(byte) < NEW_PAGE_LENGTH) return;
    const bytes = new DataView(Uint8Array.from(this.newPage).buffer);
    this.onRecord(["page", [bytes.getUint8(1), bytes.getUint32(2, true)]]);
    this.newPage = [];
  }

  /* A panic can cut a record short, and that one is dropped. */
  private endLine(): void {
    const line = this.line.slice(Math.max(this.line.lastIndexOf('panic {"reason":'), 0));
    this.line = "";
    const space = line.indexOf(" ");
    const json = line.slice(space + 1);
    const value: unknown = JSON.parse(json, json.includes("\\u00") ? fromUtf8 : undefined);
    this.onRecord([line.slice(0, space), value]);
  }
}
