/*
 * The address space of the chosen process: its page tables, and its regions. It shares a panel with
 * the charts. A page that is chosen here is marked among the frames, and the other way round.
 */
import { button, count, hex, html, part, plural, setText } from "../dom";
import type { AddressSpace, Page, State } from "../machine/records";
import { type Frame, keyEntry } from "./cell";
import { chip } from "./colours";
import { frameOf, PAGE_SIZE, pageOf, split, TABLE_SPAN } from "./paging";
import { drawPage, PLACES, Region, type Run } from "./region";

const MOST_REGIONS = 48;
const MOST_TABLES = 8;

/** Up to `most` of the items, with that one among them. They change only when it goes outside. */
function around<T>(items: T[], at: number, most: number): T[] {
  const first = Math.max(0, at) - (Math.max(0, at) % most);
  return items.slice(first, first + most);
}

export class AddressMap {
  private last: [State, Frame[]] | undefined;
  private regions: Region[] = [];
  private shown = { regions: "", tables: "" };
  /** Until the user chooses a page, the map follows the newest process. */
  private ownChoice: Page | undefined;

  constructor(private readonly choose: (page: Page) => void,
    private readonly chosen: () => Page | undefined) {
    button("charts-tab").onclick = () => this.setOpen(false);
    button("map-tab").onclick = () => this.setOpen(true);
    /* Not a click: the rows are drawn afresh between the press and the release. */
    part("processes").onpointerdown = ({ target }) => {
      const pid = Number((target as Element).closest<HTMLElement>("[data-pid]")?.dataset.pid);
      if (!pid) return;
      choose(this.newestPage(pid));
      this.setOpen(true);
    };
    new ResizeObserver(() => this.draw()).observe(part("history"));
    part("map-key").append(html("li", {}, "A page in a frame looks like its frame."),
      ...Object.entries(PLACES).map(([place, { name }]) =>
        keyEntry(name, (pen, box) => drawPage(pen, box, { place }))));
  }

  clear(): void {
    this.last = undefined;
    this.setOpen(false);
  }

  show(state: State, frames: Frame[]): void {
    this.last = [state, frames];
    this.draw();
  }

  private setOpen(isOpen: boolean): void {
    part("map").hidden = part("map-owner").hidden = !isOpen;
    part("charts").hidden = part("charts-note").hidden = isOpen;
    button("map-tab").ariaPressed = String(isOpen);
    button("charts-tab").ariaPressed = String(!isOpen);
    this.draw();
  }

  private newestPage(pid: number): Page {
    const own = this.last?.[1].filter(({ state, pids, address }) =>
      state === "resident" && pids[0] === pid && address) ?? [];
    return { pid, address: own.sort((a, b) => a.loaded - b.loaded).at(-1)?.address ?? 0 };
  }

  private followNewest({ processes }: State): void {
    const chosen = this.chosen();
    const pid = processes.findLast(({ resident }) => resident)?.pid;
    if (pid && pid !== chosen?.pid && (!chosen || chosen === this.ownChoice))
      this.choose((this.ownChoice = this.newestPage(pid)));
  }

  private draw(): void {
    if (part("map").hidden) return;
    const [state, frames = []] = this.last ?? [];
    if (state) this.followNewest(state);
    const map = state?.map;
    const address = state?.walk?.address ?? -1;
    const name = state?.processes.find(({ pid }) => pid === map?.pid)?.name ?? "";
    part("map-owner").replaceChildren(...(map ? [chip(map.pid), ` ${name}`] : []));
    if (!map) {
      this.shown = { regions: "", tables: "" };
      part("tables").replaceChildren();
      setText(part("regions"), "Choose a frame, or a process that is running.");
      return;
    }
    this.listTables(map, address);
    this.listRegions(map, address);
    const byNumber = new Map(frames.map((frame) => [frame.number, frame]));
    const runs = map.runs.map(([page, pages, place, frame]): Run =>
      ({ page, pages, place: map.places[place] ?? "", frame: byNumber.get(frame) }));
    for (const region of this.regions) region.show(runs, pageOf(address));
  }

  /** A button for each page table, which goes to its first page. */
  private listTables({ pid, tables, runs }: AddressSpace, address: number): void {
    const { high } = split(address);
    const key = JSON.stringify([pid, tables.map(([index, pde]) => [index, frameOf(pde)]), high]);
    if (key === this.shown.tables) return;
    this.shown.tables = key;
    const listed = around(tables, tables.findIndex(([index]) => index >= high), MOST_TABLES);
    part("tables").replaceChildren(`${plural(tables.length, "page table")}, at directory entries`,
      ...listed.map(([index, pde]) => {
        const start = index * TABLE_SPAN;
        const made = html("button", { "aria-pressed": String(index === high),
          title: `It is in frame ${frameOf(pde)}, and maps ${hex(start)} to ${
            hex(start + TABLE_SPAN)}.` }, String(index));
        const [page = 0] = runs.find(([page, pages]) => page + pages > pageOf(start)) ?? [];
        made.onclick = () => this.choose({ pid, address: Math.max(start, page * PAGE_SIZE) });
        return made;
      }), listed.length < tables.length ? "…" : "");
  }

  private listRegions({ pid, regions }: AddressSpace, address: number): void {
    const listed = around(regions, regions.findIndex(([, end]) => address < end), MOST_REGIONS);
    const key = JSON.stringify([pid, listed, regions.length]);
    if (key === this.shown.regions) return;
    this.shown.regions = key;
    this.regions = listed.map((region) =>
      new Region(region, (address) => this.choose({ pid, address })));
    part("regions").replaceChildren(...this.regions.map(({ element }) => element),
      listed.length === regions.length ? "" : `These are ${listed.length} of ${
        count(regions.length)} regions. Choose a frame or an address to see others.`);
  }
}
