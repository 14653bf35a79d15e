/* Making and finding elements. A string always becomes a text node, and is never read as HTML. */

type Child = Node | string;
type Attributes = Record<string, string | number>;

function filled<T extends Element>(element: T, attributes: Attributes, children: Child[]): T {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag, attributes: Attributes = {}, ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** An element of page.html, which must be of that class. */
export function find<T extends Element>(id: string, kind: new () => T): T {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`page.html lacks #${id}`);
  return element;
}

export const part = (id: string) => find(id, HTMLElement);
export const button = (id: string) => find(id, HTMLButtonElement);
export const input = (id: string) => find(id, HTMLInputElement);
export const select = (id: string) => find(id, HTMLSelectElement);

/** Leaves equal text alone, so that a screen reader does not say it again. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Has single keys press buttons of `view`, unless they are being typed into text. A menu does not
 * get them: just after a policy was chosen, F would choose fifo.
 */
export function shortcuts(view: HTMLElement, buttons: Record<string, string>): void {
  document.addEventListener("keydown", (event) => {
    const id = buttons[event.key] ?? buttons[event.key.toLowerCase()];
    const typing = event.target instanceof Element && !event.key.startsWith("Page") &&
      event.target.closest("input:not([type]), textarea, [contenteditable]");
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    if (!id || view.hidden || typing || modified || event.defaultPrevented) return;
    if (document.querySelector("dialog[open]") || !button(id).getClientRects().length) return;
    event.preventDefault();
    button(id).click();
  });
}

export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
export const count = (value: number) => Math.round(value).toLocaleString("en");
export const hex = (value: number, digits = 8) => "0x" + value.toString(16).padStart(digits, "0");
export const plural = (value: number, noun: string) =>
  `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
export const messageOf = (error: unknown) =>
  error instanceof Error ? error.message : String(error);
