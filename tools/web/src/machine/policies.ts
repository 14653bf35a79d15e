/* The policies that a machine has: the kernel's, and those that the user has compiled. */
import { type Bytes, payload, type Policy } from "./payload";

/** An object file that every machine links at boot (mm/policy_loader.c). */
export interface OwnPolicies {
  source: string;
  object: Bytes;
  policies: Policy[];
}

let own: OwnPolicies | undefined;

export const ownPolicies = () => own;

export function setOwnPolicies(compiled: OwnPolicies | undefined): void {
  own = compiled;
}

/** One of the user's stands in for the kernel's of the same name. */
export function policies(): (Policy & { isOwn?: boolean })[] {
  const users = own?.policies.map((policy) => ({ ...policy, isOwn: true })) ?? [];
  const isHidden = ({ name }: Policy) => users.some((policy) => policy.name === name);
  return [...payload.policies.filter((policy) => !isHidden(policy)), ...users];
}

/** By name or alias, in either case, as the kernel finds it. */
export function findPolicy(name: string | undefined) {
  return policies().findLast((policy) => [policy.name, policy.alias]
    .some((its) => name !== undefined && its?.toLowerCase() === name.toLowerCase()));
}
