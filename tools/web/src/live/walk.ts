/* One address, from CR3 through the directory and the table (Intel SDM vol. 3, section 4.3). */
import { count, find, hex, html, input, part } from "../dom";
import type { Page, State, Walk } from "../machine/records";
import { DIRECTORY_BITS, frameOf, PAGE_SIZE, split, TABLE_BITS, TABLE_SPAN, USER_TOP } from
  "./paging";

/** The choice of a frame that no entry leads to. */
export const UNMAPPED: Page = { pid: 0, address: 0 };

function bits(entry: number, masks: Record<string, number>): HTMLElement {
  return html("div", { class: "bits" }, ...Object.entries(masks).map(([name, mask]) =>
    html("span", { class: entry & mask ? "set" : "", title: `bit ${Math.log2(mask)}` },
      name, html("b", {}, entry & mask ? "1" : "0"))));
}

function level(name: string, base: number, index: number, entry: number, named: HTMLElement) {
  return html("tr", {},
    html("th", { scope: "row" }, `${name} ${hex(base, 1)}[`, html("b", {}, String(index)), "]"),
    html("td", {}, html("code", {}, hex(entry))), html("td", {}, named));
}

function conclusion({ address, pte = 0, where }: Walk, state: State): string {
  const { ram_frames, swap_slots, tlb } = state;
  const number = frameOf(pte);
  const frame = `frame ${number}, one of RAM’s ${count(ram_frames)}`;
  switch (where) {
    case undefined:
      return `There is no page table here: nothing in these ${TABLE_SPAN / 2 ** 20} MiB has ` +
        "been touched.";
    case "present":
      return `The page is in ${frame}, so the physical address is ${
        hex(number * PAGE_SIZE + split(address).offset)}.`;
    case "hidden":
      return `The page is in ${frame}, but hidden so that ${
        tlb ? "its next use traps, as a TLB miss does" : "the policy sees its next use"}.`;
    case "buffered":
      return `Evicted, but still in ${frame}: a fault takes it back with no disk read.`;
    case "swapped":
      return `The page is in swap${number < swap_slots ? ` slot ${number}` : ", compressed"}. ` +
        "The next access will fault, and read it in.";
    case "compressed":
      return "The page is compressed, in memory. The next access will fault, and expand it.";
    case "dropped":
      return "Evicted with no write: its file has it, or it was all zeros.";
    default:
      return "The page has no frame and no swap slot. The next access will fault.";
  }
}

/** A square shows the bits of a frame, which has more to go by than one entry. */
function whySquareDiffers({ pte = 0, where }: Walk, { frames }: State): string {
  const [, , used, dirty] = frames.find(([number]) => number === frameOf(pte)) ?? [];
  const letters = [used && !(pte & TABLE_BITS.accessed) && "U",
    dirty && !(pte & TABLE_BITS.dirty) && "D"].filter(Boolean);
  return where === "present" && letters.length ? ` Its square shows ${letters.join(" and ")} ` +
    "from the kernel’s own record: of its filling or copying the page, or of another entry." : "";
}

function drawn(walk: Walk, state: State): HTMLElement[] {
  const { address, directory, pde, pte, notes } = walk;
  const { high, middle, offset } = split(address);
  const { present } = TABLE_BITS;
  const table = html("table", {},
    level("Directory", directory, high, pde, bits(pde, DIRECTORY_BITS)));
  if (pte !== undefined)
    table.append(level("Table", frameOf(pde) * PAGE_SIZE, middle, pte,
      bits(pte, { ...(pte & present ? TABLE_BITS : { present }), ...notes })));
  return [
    html("p", {}, html("code", {}, hex(address)), " splits into directory entry ",
      html("b", {}, String(high)), ", table entry ", html("b", {}, String(middle)),
      " and offset ", html("b", {}, hex(offset, 3)), "."),
    table,
    html("p", {}, conclusion(walk, state), whySquareDiffers(walk, state)),
  ];
}

export class Inspector {
  chosen: Page | undefined;
  private shown = "";

  constructor(choose: (page: Page) => void) {
    find("where", HTMLFormElement).onsubmit = (event) => {
      event.preventDefault();
      const address = parseInt(input("walk-address").value, 16);
      choose({ pid: input("walk-pid").valueAsNumber, address });
    };
  }

  setChoice(page: Page | undefined): void {
    this.chosen = page;
    input("walk-pid").value = page?.pid ? String(page.pid) : "";
    input("walk-address").value = page?.pid ? hex(page.address) : "";
  }

  show(state: State | undefined): void {
    const { chosen } = this;
    const walk = state?.walk;
    const key = JSON.stringify([chosen, walk, walk && whySquareDiffers(walk, state)]);
    if (key === this.shown) return;
    this.shown = key;
    const hint = !chosen ? "Choose a frame, to see how the MMU finds the page that it holds."
      : chosen === UNMAPPED ? "No page table leads to that frame now."
      : chosen.address >= USER_TOP ? "That address is the kernel’s, and is never paged."
      : `Process ${chosen.pid} has no address space now.`;
    part("walk").replaceChildren(
      ...(walk ? drawn(walk, state) : [html("p", { class: "hint" }, hint)]));
  }
}
