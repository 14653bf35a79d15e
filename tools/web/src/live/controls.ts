/* The row of controls. They show what the kernel says is in force, and not what was last asked. */
import { button, html, input, part, select, setText, shortcuts } from "../dom";
import { findPolicy, policies } from "../machine/policies";
import type { State } from "../machine/records";

export interface Actions {
  pace(kind: "pause" | "resume" | "step"): void;
  setSpeed(speed: number): void;
  set(key: string, value: string): void;
  switchLoadControl(): void;
  addJob(): void;
  endJob(): void;
  next(): void;
}

export function policyOptions(): HTMLOptionElement[] {
  return policies().map(({ name, summary, isOwn }) =>
    html("option", { title: summary, value: name }, isOwn ? `${name} (yours)` : name));
}

export class Controls {
  paused = false;
  private shown: Partial<Pick<State, "policy" | "budget">> = {};

  constructor(actions: Actions) {
    button("pause").onclick = () => actions.pace(this.paused ? "resume" : "pause");
    button("step").onclick = () => actions.pace("step");
    select("speed").onchange = () => actions.setSpeed(this.speed);
    button("add").onclick = () => actions.addJob();
    button("remove").onclick = () => actions.endJob();
    button("load").onclick = () => actions.switchLoadControl();
    button("next").onclick = () => actions.next();
    select("policy").onchange = () => actions.set("policy", select("policy").value);
    input("budget").onchange = () => actions.set("frames", input("budget").value || "default");
    shortcuts(part("live"),
      { p: "pause", f: "step", a: "add", e: "remove", l: "load", PageDown: "next" });
  }

  get speed(): number {
    return Number(select("speed").value);
  }

  setSpeed(value: string): void {
    select("speed").value = value;
  }

  /** Until a kernel has spoken, nothing is known to be in force. */
  clear(policy = "", frames = ""): void {
    this.shown = {};
    select("policy").replaceChildren(...policyOptions());
    select("policy").value = policy;
    input("budget").value = frames;
    setText(button("load"), "Load control");
    button("load").ariaPressed = "false";
    this.stopped();
  }

  /** The future of a shell is unknown. */
  started(hasShell: boolean): void {
    for (const id of ["pause", "step", "remove"]) button(id).disabled = false;
    for (const option of select("policy").options)
      option.disabled = hasShell && !!findPolicy(option.value)?.needs_future;
  }

  stopped(): void {
    for (const id of ["pause", "step", "remove"]) button(id).disabled = true;
    this.setPaused(false);
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    setText(button("pause"), paused ? "Resume" : "Pause");
    button("pause").classList.toggle("primary", paused);
  }

  /** A field is left to the user until its value changes, or the kernel has `answered` an order. */
  show({ load, policy, budget }: State, answered: boolean): void {
    setText(button("load"), `Load control: ${load ? "on" : "off"}`);
    button("load").ariaPressed = String(!!load);
    const isStale = (field: Element, changed: boolean) =>
      changed || answered || document.activeElement !== field;
    if (isStale(select("policy"), policy !== this.shown.policy)) select("policy").value = policy;
    if (isStale(input("budget"), budget !== this.shown.budget))
      input("budget").value = String(budget);
    this.shown = { policy, budget };
  }
}
