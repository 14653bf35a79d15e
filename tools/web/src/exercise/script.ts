/* From the user's text to what the kernel plays. The simulator's parser does it, in the guest. */
import { without } from "../link";
import { quoted, runUnseen, type Settings } from "../machine/machine";
import { type Bytes, payload, unpack } from "../machine/payload";

/** The keys that say how the string is written: the flags of `faultline refs` with these names. */
export const READING =
  ["page-size", "radix", "start", "state", "format", "fields", "skip", "skip-lines"];

const MESSAGE = "faultline-sim: ";

/** See tools/sim/script.h. */
export interface Script {
  about: {
    pages: string[];
    processes: object[];
    start_frames: number;
    page_size: number;
    open: number;
    named_pages: number;
    string_bytes: number;
  };
  string: Bytes;
  future: Bytes;
  /** What the parser had to assume. */
  notes: string[];
  /** That of each reference, if the text has addresses; and how they are written. */
  addresses: string[];
  radix: number;
}

export const writeAddress = (address: bigint, radix: number) =>
  (radix === 16 ? "0x" : "") + address.toString(radix);

function fromHex(lines: string[]): Bytes {
  const hex = lines.map((line) => line.slice("hex ".length)).join("");
  return new Uint8Array(hex.length / 2).map((_, at) => parseInt(hex.slice(2 * at, 2 * at + 2), 16));
}

/** The console has the kernel's lines too, which are not about the string. */
async function runReader(text: string, how: Settings, action: string, signal: AbortSignal) {
  const flags = READING.flatMap((key) => (how[key] === undefined ? [] : [`--${key}`, how[key]]));
  const words = [".reader", "--name", "the string", "--pasted", ...flags, action];
  const files = new Map([
    [".reader", await unpack(payload.reader)],
    [".text", new TextEncoder().encode(text)],
  ]);
  const settings = { run: words.map(quoted).join(" "), disk: "raw" };
  const { status, output } = await runUnseen({ settings, files }, signal);
  const lines = output.split("\n");
  const notes = lines.filter((line) => line.startsWith(MESSAGE))
    .map((line) => line.slice(MESSAGE.length).trim());
  if (status) throw new Error(notes.at(-1) ?? `the parser ended with status ${status}`);
  return { notes, bytes: fromHex(lines.filter((line) => line.startsWith("hex "))) };
}

/** With pages of one byte, the number of a reference's page is its address. */
async function readAddresses(text: string, how: Settings, radix: number, signal: AbortSignal) {
  const bytewise = { ...without(how, "start", "state"), "page-size": "1" };
  const { bytes } = await runReader(text, bytewise, "--dump", signal);
  return [...new TextDecoder().decode(bytes).matchAll(/^[RW] (.*:)?(\w+)$/gm)].map(
    ([, process = "", address = ""]) => process + writeAddress(BigInt(address), radix));
}

export async function readScript(
  text: string, how: Settings, signal: AbortSignal,
): Promise<Script> {
  const { notes, bytes } = await runReader(text, how, "--script", signal);
  const start = bytes.indexOf("\n".charCodeAt(0)) + 1;
  const about = JSON.parse(new TextDecoder().decode(bytes.subarray(0, start))) as Script["about"];
  const end = start + about.string_bytes;
  const radix = Number(how.radix) || (about.pages[0]?.includes("0x") ? 16 : 10);
  const addresses = about.page_size ? await readAddresses(text, how, radix, signal) : [];
  return { about, notes, addresses, radix, string: bytes.slice(start, end),
    future: bytes.slice(end) };
}
