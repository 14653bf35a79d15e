/* What is done to a program between TinyCC and the kernel. */
import type { Bytes } from "../machine/payload";
import type { Elf, Span } from "./elf";

const PLT_ENTRY_SIZE = 16;
const CALL = 0xe8;
const CALL_SIZE = 5;
/** movd xmm7, [esp]; and the opcode of a jmp. */
const STUB = [0x66, 0x0f, 0x6e, 0x3c, 0x24, 0xe9];
const STUB_SIZE = STUB.length + 4;
const SECTOR = 512;

/** This TinyCC leaves each `jmp *` of a static program's PLT with an offset into the GOT. */
function relocatePlt(elf: Elf): void {
  for (const at of elf.entries(".plt", PLT_ENTRY_SIZE).slice(1))
    elf.view.setUint32(at + 2, elf.word(at + 2) + elf.section(".got").address, true);
}

/**
 * A fault in the C library belongs to the line that called it, and musl has no tables by which to
 * find that line. So each call to it is sent through a stub, which notes the return address in
 * XMM7. Neither TinyCC nor musl uses that register, and no page is touched to set it.
 */
function noteLibraryCalls(elf: Elf, spans: Span[]): void {
  const text = elf.section(".text");
  const inFile = (address: number) => address - text.address + text.offset;
  const definitions = elf.definitions();
  const find = (name: string) => definitions.find((each) => each.name === name);
  const library = new Set(definitions.filter(({ isFunction, address }) => isFunction &&
    address >= Math.max(...spans.map(({ end }) => end))).map(({ address }) => address));
  const aim = (jump: number, target: number) =>
    elf.view.setInt32(inFile(jump) + 1, target - jump - CALL_SIZE, true);

  const { address: main = 0, size = 0 } = find("faultline_main") ?? {};
  const stubs = new Map<number, number>();
  for (const { start, end } of [{ start: main, end: main + size }, ...spans]) {
    for (let call = start; call + CALL_SIZE <= end; call++) {
      const target = call + CALL_SIZE + elf.view.getInt32(inFile(call) + 1, true);
      if (elf.bytes[inFile(call)] !== CALL || !library.has(target)) continue;
      const stub =
        stubs.get(target) ?? (find("faultline_stubs")?.address ?? 0) + stubs.size * STUB_SIZE;
      if (stub + STUB_SIZE > (find("faultline_stubs_end")?.address ?? 0)) continue;
      stubs.set(target, stub);
      elf.bytes.set(STUB, inFile(stub));
      aim(stub + STUB.length - 1, target);
      aim(call, stub);
    }
  }
}

/** A table for mm/watch/profile.c with one rule: report each instruction as it is. */
function withUnwindTable(program: Bytes): Bytes {
  const OWN_CODE = 1;
  const rules = Math.ceil(program.length / SECTOR) * SECTOR;
  const file = new Uint8Array(rules + 2 * SECTOR);
  file.set(program);
  file[rules + 7] = OWN_CODE;
  file.set([...new TextEncoder().encode("UNWIND 1"), 1], rules + SECTOR);
  return file;
}

/** Changes `elf`. `spans` is the user's own code. */
export function makeRunnable(elf: Elf, spans: Span[]): Bytes {
  relocatePlt(elf);
  noteLibraryCalls(elf, spans);
  return withUnwindTable(elf.bytes);
}
