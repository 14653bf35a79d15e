/* The policies that a machine has: the kernel's, and those that the user has compiled. */
import { type Bytes, payload, type Policy } from "./payload";

/** An object file that every machine links at boot (mm/policy_loader.c). */
export interface OwnPolicies {
  source: string;
  object: Bytes;
  policies: Policy[];
  /** The source line of the code at that offset. */
  lineAt(offset: number): number | undefined;
}

let own: OwnPolicies | undefined;

export const ownPolicies = () => own;

export function setOwnPolicies(compiled: OwnPolicies | undefined): void {
  own = compiled;
}

/** By name or alias, in either case, as in the kernel. */
const answersTo = ({ name, alias }: Policy, wanted: string) =>
  [name, alias].some((each) => each?.toLowerCase() === wanted.toLowerCase());

/** One of the user's stands in for the kernel's of the same name. */
export function policies(): (Policy & { isOwn?: boolean })[] {
  const users = own?.policies.map((policy) => ({ ...policy, isOwn: true })) ?? [];
  const isHidden = (policy: Policy) => users.some(({ name }) => answersTo(policy, name));
  return [...payload.policies.filter((policy) => !isHidden(policy)), ...users];
}

export function findPolicy(name: string | undefined) {
  return name === undefined ? undefined : policies().find((policy) => answersTo(policy, name));
}
