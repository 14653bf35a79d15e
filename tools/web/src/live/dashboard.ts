/* The panels that draw the kernel's state. */
import type { Page, Report, State } from "../machine/records";
import { framesOf } from "./cell";
import { Charts } from "./charts";
import { Grid } from "./grid";
import { clearLists, showLists } from "./lists";
import { AddressMap } from "./map";
import { Processes } from "./processes";
import { Inspector } from "./walk";

export class Dashboard {
  readonly charts = new Charts();
  readonly processes = new Processes();
  readonly inspector: Inspector;
  private readonly grid: Grid;
  private readonly map: AddressMap;
  private undrawn: State | undefined;

  constructor(choose: (page: Page) => void) {
    this.grid = new Grid(choose);
    this.inspector = new Inspector(choose);
    this.map = new AddressMap(choose, () => this.inspector.chosen);
  }

  clear(): void {
    this.undrawn = undefined;
    for (const panel of [this.grid, this.charts, this.processes, this.map]) panel.clear();
    this.inspector.setChoice(undefined);
    this.inspector.show(undefined);
    clearLists();
  }

  /** The larger panels wait for the screen's next refresh, and skip a state if they must. */
  show(state: State, shell: number | undefined): void {
    this.charts.show(state);
    this.processes.show(state, shell);
    this.inspector.show(state);
    if (!this.undrawn) requestAnimationFrame(() => this.draw());
    this.undrawn = state;
  }

  /** A machine that has stopped holds no pages. Its report has each program's last count. */
  showEnd(last: State, report: Report | undefined): State {
    const processes = report?.processes?.map(({ pid, name, faults }) =>
      ({ pid, name, faults, state: "ended" })) ?? [];
    const state = { ...last, processes, frames: [], swap_used: 0,
      faults: report?.faults ?? last.faults };
    delete state.walk;
    delete state.map;
    delete state.tlb;
    this.processes.clear();
    this.inspector.setChoice(undefined);
    this.show(state, undefined);
    this.charts.stop();
    return state;
  }

  private draw(): void {
    const state = this.undrawn;
    this.undrawn = undefined;
    if (!state) return;
    const frames = framesOf(state);
    this.grid.show(state, frames.filter((frame) => frame.state !== "locked"));
    showLists(state, frames);
    this.map.show(state, frames);
  }
}
