/* The user's policy, which works in every view once it has compiled. */
import { compilePolicy } from "../compiler/compile";
import { findPolicy, setOwnPolicies } from "../machine/policies";
import { changeWork } from "./work";

/**
 * Has every later machine link that text's policies. If they are not `wanted` by a link, but only
 * kept from earlier work, they may not stand in for the kernel's own, and an error goes untold.
 */
export async function linkPolicy(source: string, wanted: boolean, signal: AbortSignal) {
  const compiled = wanted ? await compilePolicy(source, signal)
    : source && await compilePolicy(source, signal).catch(() => undefined);
  signal.throwIfAborted();
  setOwnPolicies(undefined);
  if (!compiled || (!wanted && compiled.policies.some(({ name }) => findPolicy(name)))) return;
  setOwnPolicies(compiled);
  changeWork({ linked: source });
}
