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
type Packed = string;

export const payload = JSON.parse(part("payload").textContent) as {
  worker: Packed;
  emulator: Packed;
  kernel: Packed;
  programs: Packed;
  reader: Packed;
  policies: Policy[];
  notices: string;
};

/** An instructor's own options and files. */
export const own = JSON.parse(part("own").textContent) as {
  settings: Record<string, string>;
  files: Record<string, Packed>;
};

const unpacked = new Map<Packed, Promise<Bytes>>();

async function inflate(packed: Packed): Promise<Bytes> {
  const text = atob(packed);
  const gzip = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const stream = new Blob([gzip]).stream().pipeThrough(new DecompressionStream("gzip"));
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
