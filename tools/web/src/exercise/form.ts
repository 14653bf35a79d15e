/* The form in which an exercise is typed, to and from a link. */
import { find, html, input, part } from "../dom";
import { type Link, readOptions, without, writeOptions } from "../link";
import { policyOptions } from "../live/controls";
import { findPolicy } from "../machine/policies";

const form = () => find("problem", HTMLFormElement);
const string = () => find("string", HTMLTextAreaElement);
const more = () => find("more", HTMLTextAreaElement);
const fields = () => [string(), input("string-frames"), input("page-size"), more()];
const menus = () => [...part("string-policies").querySelectorAll("select")];

/** A list of values as the kernel's options have it: `3 4` and `3, 4` are `3,4`. */
export const asList = (typed: string) => typed.split(/[\s,;、，]+/).filter(Boolean).join(",");

export function prepareForm(submit: () => void): void {
  form().onsubmit = (event) => {
    event.preventDefault();
    part("plays").focus({ preventScroll: true }); /* the keys are now for the table */
    submit();
  };
  part("string-policies").onchange = submit;
  string().onkeydown = more().onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    form().requestSubmit();
  };
}

/** A menu for each policy, and at least two. A name that is no policy's is shown as it is. */
function fillMenus(names: string[]): void {
  while (menus().length > Math.max(names.length, 2)) menus().at(-1)?.parentElement?.remove();
  while (menus().length < names.length)
    part("string-policies").append(html("label", {}, "and", html("select")));
  menus().forEach((menu, at) => {
    const name = findPolicy(names[at])?.name ?? names[at] ?? "";
    menu.replaceChildren(...(at ? [new Option("nothing", "")] : []), ...policyOptions(),
      ...(name && !findPolicy(name) ? [new Option(name)] : []));
    menu.value = name;
  });
}

function fit(): void {
  for (const area of [string(), more()]) area.rows = Math.min(area.value.split("\n").length, 4);
}

export function fillForm(link: Link): void {
  fillMenus((asList(link.policy ?? "") || "clock").split(","));
  string().value = link.string ?? "";
  input("string-frames").value = link.frames ?? "";
  input("page-size").value = link["page-size"] ?? "";
  more().value = writeOptions(
    without(link, "string", "frames", "page-size", "policy", "at", "turn", "scene"));
  fit();
}

export function readForm(): Link {
  const frames = asList(input("string-frames").value);
  const size = input("page-size").value.trim();
  return {
    policy: menus().map(({ value }) => value).filter(Boolean).join(","),
    ...(frames && { frames }),
    ...(size && { "page-size": size }),
    ...readOptions(more().value),
    string: string().value,
  };
}

/** Gives a function that puts back what is typed now, whether or not it has been played. */
export function keepTyping(): () => void {
  const typed = fields().map(({ value }) => value);
  return () => {
    fields().forEach((field, at) => (field.value = typed[at] ?? ""));
    fit();
  };
}
