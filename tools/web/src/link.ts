/*
 * What follows the # in the page's address. A few keys are the page's own; the rest are boot
 * options, which the kernel checks.
 */
import { own } from "./machine/payload";
import { ownPolicies } from "./machine/policies";

export type Link = Record<string, string>;

export function writeLink(link: Link): string {
  const pairs = Object.entries(link).map((pair) => pair.map(encodeURIComponent).join("="));
  return "#" + pairs.join("&").replaceAll("%2C", ",");
}

/** The address's link, on top of the options that `faultline web` wrote into the page. */
export function readLink(): Link {
  /* A + is a space, as in a form. But C whose spaces are written %20 means its i++. */
  const hash = location.hash.slice(1).replace(/source=[^&]*%20[^&]*/g,
    (pair) => pair.replaceAll("+", "%2B"));
  const link: Link = Object.fromEntries(new URLSearchParams(hash));
  if (Object.keys(link).length === 0) return { ...own.settings };
  const standsAlone = "source" in link ||
    [link, own.settings].some((each) => "scene" in each || "string" in each);
  return standsAlone ? link : { ...own.settings, ...link };
}

/** Adds the text of the user's policy to a link that names it. */
export function withOwnPolicy(link: Link): Link {
  const { policies = [], source = "" } = ownPolicies() ?? {};
  const words = `${link.policy ?? ""} ${link.do ?? ""}`.toLowerCase().split(/[\s,=]/);
  const isNamed = policies.some(({ name }) => words.includes(name.toLowerCase()));
  return isNamed && link.scene !== "write" ? { ...link, "policy-source": link["policy-source"] ??
    source } : link;
}

/** Puts the link in the address bar, and starts nothing. */
export function showLink(link: Link): void {
  history.replaceState(null, "", writeLink(withOwnPolicy(link)));
}

export function without<T>(link: Record<string, T>, ...keys: string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(link).filter(([key]) => !keys.includes(key)));
}

/* KEY=VALUE, or a flag as the launcher takes it: --start 'a b'. */
const OPTION = /\s*(?:(?:--)?([\w-]+)=|--([\w-]+)\s+)(?:"([^"]*)"|'([^']*)'|(\S*))\s*/gy;

/** From the text of an Options field. */
export function readOptions(typed: string): Link {
  const matches = [...typed.matchAll(OPTION)];
  const rest = typed.slice(matches.reduce((length, [whole]) => length + whole.length, 0)).trim();
  if (rest) throw new Error(`“${rest}” is not KEY=VALUE. Quote a value with spaces: start="a b"`);
  return Object.fromEntries(matches.map(([, key, flag, double, single, bare]) =>
    [key ?? flag ?? "", double ?? single ?? bare ?? ""]));
}

export function writeOptions(options: Link): string {
  const quote = (value: string) => (value.includes('"') ? `'${value}'` : `"${value}"`);
  return Object.entries(options)
    .map(([key, value]) => `${key}=${/\s/.test(value) ? quote(value) : value}`).join(" ");
}
