/*
 * The user's work, which the browser keeps. No text of theirs is ever dropped to make way for
 * another: it joins `earlier`, which the editor's menu offers.
 *
 * It is JSON in localStorage. Later versions may add fields, and must keep the meaning of these.
 */
import type { Kind } from "../compiler/compile";
import type { Link } from "../link";
import { own } from "../machine/payload";
import { type Example, EXAMPLES, USUAL_SETTINGS } from "./examples";

const MOST_EARLIER = 20;

export const LINK_KEYS = { program: "source", policy: "policy-source" } as const;

interface Work {
  version: number;
  program: string;
  policy: string;
  /** The last text of the policy that the kernel linked, or "". */
  linked: string;
  settings: Link;
  earlier: { kind: Kind; text: string }[];
}

const withPlainLineEnds = (text: string) => text.replace(/\r\n?/g, "\n");

/** What an instructor put in the page to start from. */
export const STARTING: Example[] = (["program", "policy"] as const).flatMap((kind) => {
  const text = own.settings[LINK_KEYS[kind]];
  if (text === undefined) return [];
  return [{ kind, title: "Starting text", text: withPlainLineEnds(text) }];
});

const OFFERED = [...STARTING, ...EXAMPLES];

/* Pages that are opened from disk may share their storage, so each lab has a key of its own. */
const KEY = "faultline-work" + STARTING.map(({ text }) => "-" + new TextEncoder().encode(text)
  .reduce((hash, byte) => Math.imul(hash, 31) + byte >>> 0, 0).toString(16)).join("");

const first = (kind: Kind) => OFFERED.find((example) => example.kind === kind)?.text ?? "";

let work: Work = { version: 1, program: first("program"), policy: first("policy"), linked: "",
  settings: USUAL_SETTINGS, earlier: [] };

/** False once the browser has refused to keep the work. */
export let isKept = true;

/** Read afresh each time, since another tab may have changed it. */
export function readWork(): Work {
  try {
    if (isKept) work = { ...work, ...(JSON.parse(localStorage.getItem(KEY) ?? "{}") as object) };
  } catch {
    isKept = false;
  }
  return work;
}

export function changeWork(changes: Partial<Work>): void {
  work = { ...readWork(), ...changes };
  try {
    if (isKept) localStorage.setItem(KEY, JSON.stringify(work));
  } catch {
    isKept = false;
  }
}

/** Makes `text` the user's file of that kind. */
export function replaceWork(kind: Kind, given: string): void {
  const text = withPlainLineEnds(given);
  const { [kind]: old, earlier } = readWork();
  if (old === text) return;
  const isTheirs = old.trim() && !OFFERED.some((example) => example.text === old);
  const others = earlier.filter((each) => each.text !== text && each.text !== old);
  changeWork({ [kind]: text,
    earlier: [...(isTheirs ? [{ kind, text: old }] : []), ...others].slice(0, MOST_EARLIER) });
}

/** Takes a link's texts. An instructor's starting text does not displace the work done on it. */
export function adoptLink(link: Link): void {
  for (const kind of ["program", "policy"] as const) {
    const text = link[LINK_KEYS[kind]];
    if (text !== undefined && text !== own.settings[LINK_KEYS[kind]]) replaceWork(kind, text);
  }
}

/** What the editor's menu has for one kind of file. */
export function offers(kind: Kind): Example[] {
  const earlier = readWork().earlier.map((each) =>
    ({ ...each, title: `Earlier: ${each.text.trim().split("\n", 1).join().slice(0, 40)}` }));
  return [...OFFERED, ...earlier].filter((each) => each.kind === kind);
}
