/* The form in which an exercise is typed, to and from a link. */
import { button, find, html, input, select } from "../dom";
import { type Link, readOptions, without, writeOptions } from "../link";
import { policyOptions } from "../live/controls";
import { findPolicy } from "../machine/policies";

const text = () => find("string", HTMLTextAreaElement);

export function prepareForm(submit: () => void): void {
  find("problem", HTMLFormElement).onsubmit = (event) => {
    event.preventDefault();
    button("forward").focus(); /* so that the arrow keys walk the table, and not the text */
    submit();
  };
  select("first").onchange = select("second").onchange = submit;
  text().onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    find("problem", HTMLFormElement).requestSubmit();
  };
}

export function fillForm(link: Link): void {
  const [first = "clock", second] = link.policy?.split(",") ?? [];
  select("first").replaceChildren(...policyOptions());
  select("second").replaceChildren(html("option", { value: "" }, "nothing"), ...policyOptions());
  text().value = link.string ?? "";
  text().rows = Math.min(text().value.split("\n").length, 4);
  input("string-frames").value = link.frames ?? "";
  select("first").value = findPolicy(first)?.name ?? "clock";
  select("second").value = findPolicy(second)?.name ?? "";
  input("more").value = writeOptions(without(link, "string", "frames", "policy", "at", "scene"));
}

export function readForm(): Link {
  const frames = input("string-frames").value.replaceAll(" ", "");
  return {
    policy: [select("first").value, select("second").value].filter(Boolean).join(","),
    ...(frames ? { frames } : {}),
    ...readOptions(input("more").value),
    string: text().value,
  };
}
