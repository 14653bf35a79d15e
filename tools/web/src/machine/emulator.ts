/*
 * v86, as a PC with no BIOS, two disks, a serial port and the debug port. This is the only file
 * that reaches into v86's insides, which is why package.json pins its version.
 */
import "./environment";

import { V86 } from "v86";
import { clock } from "./clock";
import type { Boot } from "./messages";
import type { Bytes } from "./payload";

const MIB = 2 ** 20;
const PAGE = 4096;
const JIT_DISABLED = 0;
const EBP = 5;
const KERNEL_BASE = 0xc0000000;
const DEBUG_PORT = 0xe9;

type Read = () => number;

interface Insides {
  idle: boolean;
  cpu: {
    main_loop(): number;
    set_jit_config(setting: number, value: number): void;
    cpl: Uint8Array;
    cr: Int32Array;
    reg32: Int32Array;
    reg_xmm32s: Int32Array;
    instruction_pointer: Int32Array;
    mem32s: Int32Array;
    devices: { rtc: { timer: () => number } };
    io: {
      register_read(port: number, device: object, byte: Read, word: Read, long: Read): void;
      register_write(port: number, device: object, byte: (value: number) => void): void;
    };
  };
}

export interface Wiring {
  serialOut(byte: number): void;
  debugOut(byte: number): void;
  debugIn: Read;
}

export interface Emulator {
  /** Runs for about a millisecond. Returns for how long the processor is now idle. */
  run(): number;
  type(bytes: Bytes): void;
  /** The address of the latest page fault, or nothing if a program is running. */
  faultInKernel(): number | undefined;
  /** The kernel's instruction, and the calls that led to it. */
  backtrace(): number[];
  xmm7(): number;
}

/** A word of the kernel's, through the page tables (Intel SDM vol. 3, section 4.3). */
function peek({ mem32s, cr }: Insides["cpu"], address: number): number {
  const LARGE_PAGE = 0x80;
  const inPage = (entry: number, offset: number) => mem32s[(entry >>> 12) * 1024 + offset] ?? 0;
  const pde = inPage(cr[3] ?? 0, address >>> 22);
  if (pde & LARGE_PAGE) return inPage(pde & ~0x3fffff, (address & 0x3fffff) >>> 2) >>> 0;
  return inPage(inPage(pde, (address >>> 12) & 1023), (address & 0xfff) >>> 2) >>> 0;
}

function backtrace(cpu: Insides["cpu"]): number[] {
  const calls = [(cpu.instruction_pointer[0] ?? 0) >>> 0];
  let frame = (cpu.reg32[EBP] ?? 0) >>> 0;
  for (; frame >= KERNEL_BASE && calls.length < 24; frame = peek(cpu, frame))
    calls.push(peek(cpu, frame + 4));
  return calls;
}

/* An empty disk with the header that mkswap writes. */
function swapDisk(mib: number): ArrayBuffer {
  const disk = new ArrayBuffer(mib * MIB);
  new Uint32Array(disk, 1024, 2).set([1, disk.byteLength / PAGE - 1]);
  new Uint8Array(disk).set(new TextEncoder().encode("SWAPSPACE2"), PAGE - 10);
  return disk;
}

export async function createEmulator(boot: Boot, wiring: Wiring): Promise<Emulator> {
  const pc = new V86({
    wasm_fn: async (imports) => (await WebAssembly.instantiate(boot.emulator, imports)).exports,
    memory_size: boot.memoryMib * MIB,
    multiboot: { buffer: boot.kernel.buffer },
    ...(boot.policy ? { initrd: { buffer: boot.policy.buffer } } : {}),
    cmdline: boot.commandLine,
    hda: { buffer: boot.programs.buffer },
    ...(boot.swapMib ? { hdb: { buffer: swapDisk(boot.swapMib) } } : {}),
    acpi: true,
    net_device: { type: "none" as "ne2k" },
    disable_keyboard: true,
    disable_mouse: true,
    disable_speaker: true,
  });
  await new Promise((resolve) => pc.add_listener("emulator-loaded", resolve));
  pc.add_listener("serial0-output-byte", (byte) => wiring.serialOut(byte));

  const insides = (pc as unknown as { v86: Insides }).v86;
  insides.idle = false; /* or an interrupt would start its own loop */
  const { cpu } = insides;
  /*
   * The calendar chip only times the disks out, and these cannot hang. It stays silent, because if
   * its interrupt is masked while pending, v86 never delivers a disk's again.
   */
  cpu.devices.rtc.timer = () => Infinity;
  cpu.io.register_write(DEBUG_PORT, wiring, (byte) => wiring.debugOut(byte));
  cpu.io.register_read(DEBUG_PORT, wiring, wiring.debugIn, wiring.debugIn, wiring.debugIn);
  let interpreted = 0;
  cpu.set_jit_config(JIT_DISABLED, Number(boot.interpretMs > 0));
  return {
    run() {
      if (interpreted >= boot.interpretMs) return cpu.main_loop();
      const began = clock.now();
      const idle = cpu.main_loop();
      interpreted += clock.now() - began;
      if (interpreted >= boot.interpretMs) cpu.set_jit_config(JIT_DISABLED, 0);
      return idle;
    },
    type: (bytes) => pc.serial_send_bytes(0, bytes),
    faultInKernel: () => (cpu.cpl[0] ? undefined : cpu.cr[2]),
    backtrace: () => backtrace(cpu),
    xmm7: () => (cpu.reg_xmm32s[4 * 7] ?? 0) >>> 0,
  };
}
