/* Reading what TinyCC writes: an i386 ELF file (System V ABI, chapter 4) with stabs for lines. */
import type { Bytes } from "../machine/payload";

const SECTION_SIZE = 40;
const SYMBOL_SIZE = 16;
const STAB_SIZE = 12;
const STT_FUNC = 2;
const [N_FUN, N_SLINE, N_SO, N_SOL, N_BINCL, N_EINCL] = [0x24, 0x44, 0x64, 0x84, 0x82, 0xa2];

export interface Section {
  address: number;
  offset: number;
  size: number;
}

export interface Definition {
  name: string;
  address: number;
  size: number;
  isFunction: boolean;
}

/** The code from `start` up to `end` comes from that line. */
export interface Span {
  start: number;
  end: number;
  line: number;
}

export class Elf {
  readonly view: DataView;
  private readonly sections = new Map<string, Section>();

  constructor(readonly bytes: Bytes) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const header = (index: number) => this.word(32) + index * SECTION_SIZE;
    const names = this.word(header(this.view.getUint16(50, true)) + 16);
    for (let index = 0; index < this.view.getUint16(48, true); index++) {
      const at = header(index);
      this.sections.set(this.text(names + this.word(at)),
        { address: this.word(at + 12), offset: this.word(at + 16), size: this.word(at + 20) });
    }
  }

  word(at: number): number {
    return this.view.getUint32(at, true);
  }

  private text(at: number): string {
    return new TextDecoder().decode(this.bytes.subarray(at, this.bytes.indexOf(0, at)));
  }

  /** One that the file lacks is empty. */
  section(name: string): Section {
    return this.sections.get(name) ?? { address: 0, offset: 0, size: 0 };
  }

  /** Where in the file each of a section's entries is. */
  entries(name: string, size: number): number[] {
    const section = this.section(name);
    return Array.from({ length: section.size / size }, (_, at) => section.offset + at * size);
  }

  definitions(): Definition[] {
    return this.entries(".symtab", SYMBOL_SIZE).map((at) => ({
      name: this.text(this.section(".strtab").offset + this.word(at)),
      address: this.word(at + 4),
      size: this.word(at + 8),
      isFunction: (this.view.getUint8(at + 12) & 0xf) === STT_FUNC,
    }));
  }

  /** The code of one source file. In an object file, addresses count from the start of .text. */
  spans(file: string): Span[] {
    const functions = this.definitions().filter(({ isFunction }) => isFunction);
    const spans: Span[] = [];
    const files: string[] = [];
    let within: Definition | undefined;
    let open: Span | undefined;
    for (const at of this.entries(".stab", STAB_SIZE)) {
      const type = this.view.getUint8(at + 4);
      const name = this.text(this.section(".stabstr").offset + this.word(at));
      if (type === N_EINCL || type === N_SO || type === N_SOL) files.pop();
      if (type === N_BINCL || type === N_SO || type === N_SOL) files.push(name);
      if (type === N_FUN) {
        const address = this.word(at + 8); /* 0 in an object file */
        within = functions.find((each) =>
          each.name === name.split(":")[0] && (!address || each.address === address));
        open = undefined;
      }
      if (type !== N_SLINE || !within) continue;
      const start = within.address + this.word(at + 8);
      if (open) open.end = start;
      open = { start, end: within.address + within.size, line: this.view.getUint16(at + 6, true) };
      if (files.at(-1)?.split("/").at(-1) === file) spans.push(open);
    }
    return spans;
  }
}

export const lineAt = (spans: Span[], address: number) =>
  spans.find(({ start, end }) => start <= address && address < end)?.line;
