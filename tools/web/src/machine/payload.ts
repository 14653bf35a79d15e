/* What build.js and `faultline web` have packed into the page. */
import { part } from "../dom";

export interface Policy {
  name: string;
  alias: string | null;
  summary: string;
  needs_future: boolean;
}

export type Bytes = Uint8Array<ArrayBuffer>;
export type Files = Map<string, Bytes>;

/** gzip, in base 64. */
export type Packed = string;

export const payload = JSON.parse(part("payload").textContent) as {
  worker: Packed;
  emulator: Packed;
  kernel: Packed;
  programs: Packed;
  reader: Packed;
  /** Missing if the host that built the page could not fetch it. */
  compiler?: Packed;
  policies: Policy[];
  /** The boot options. Those that the simulator honours are the ones that bear on a string. */
  options: { name: string; simulated: boolean }[];
  notices: string;
};

/** An instructor's own options and files. */
export const own = JSON.parse(part("own").textContent) as {
  settings: Record<string, string>;
  files: Record<string, Packed>;
};

const unpacked = new Map<Packed, Promise<Bytes>>();

export function fromBase64(digits: string): Bytes {
  const text = atob(digits);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

async function inflate(packed: Packed): Promise<Bytes> {
  const stream = new Blob([fromBase64(packed)]).stream()
    .pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

export function unpack(packed: Packed): Promise<Bytes> {
  const bytes = unpacked.get(packed) ?? inflate(packed);
  unpacked.set(packed, bytes);
  return bytes;
}

export async function ownFiles(): Promise<Files> {
  const files: Files = new Map();
  for (const [name, packed] of Object.entries(own.files)) files.set(name, await unpack(packed));
  return files;
}
