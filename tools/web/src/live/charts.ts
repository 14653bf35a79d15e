/* CPU use, faults and the demand for frames, over the guest's time. */
import { count, html, part, rem, svg } from "../dom";
import type { State } from "../machine/records";

const WINDOW = 30;
const SAMPLE_PERIOD = 0.1;
const SMOOTHING = 0.6;
const LINE_HEIGHT = 1.05; /* rem */
/** The faults of the first seconds later go off the top, so that they do not flatten the rest. */
const START_UP = 2.5;

interface Sample {
  time: number;
  userTime: number;
  faults: number;
  cpu: number;
  rate: number;
  demand: number;
  resident: number;
  budget: number;
  misses: number;
  missRate: number;
  reads: number;
  readRate: number;
}

/** Where a text is, in pixels. */
interface Spot {
  left: number;
  right: number;
  baseline: number;
}

/** The least of 1, 2, 5, 10, 20 ... that is no less than `value`. */
function roundedUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

/** One figure, in large type, and its plot. */
class Chart {
  private readonly figure = html("b");
  private readonly plot = svg("svg", { "aria-hidden": "true" });
  private width = 0;
  private height = 0;
  private top = 1;
  private start = 0;
  private readonly parts: HTMLElement[];
  private taken: Spot[] = [];

  constructor(title: string, style: string) {
    this.parts = [
      html("div", { class: "figure" }, title, html("span", { class: style }, this.figure)),
      html("div", { class: `stretch ${style}` }, this.plot)];
    part("charts").append(...this.parts);
  }

  setShown(isShown: boolean): void {
    for (const each of this.parts) each.hidden = !isShown;
  }

  begin(figure: string, top: number, start: number): void {
    [this.figure.textContent, this.top, this.start] = [figure, top, start];
    ({ width: this.width, height: this.height } = this.plot.getBoundingClientRect());
    this.plot.replaceChildren();
    this.taken = [];
  }

  trace(samples: Sample[], field: keyof Sample, ...styles: ("area" | "line" | "guide")[]): void {
    const [first, last] = [samples[0], samples.at(-1)];
    if (!first || !last) return;
    const line = samples.map((each) => `${this.x(each.time)},${this.y(each[field])}`).join(" ");
    const area = `${this.x(first.time)},${this.height} ${line} ${this.x(last.time)},${this.height}`;
    for (const style of styles)
      this.plot.append(svg("polyline", { class: style, fill: "none",
        points: style === "area" ? area : line }));
  }

  /** At the right edge, just below that value. */
  label(text: string, value: number): void {
    const baseline = Math.min(this.y(value) + 0.85 * rem(), this.height - 3);
    this.write(svg("text", {}, text), this.width, [baseline]);
  }

  guide(time: number): void {
    const x = this.x(time);
    this.plot.prepend(svg("line", { class: "guide", x1: x, x2: x, y1: 0, y2: this.height }));
  }

  /** Beside that time's guide, as low as there is room. Returns whether there is any. */
  name(time: number, text: string): boolean {
    const line = LINE_HEIGHT * rem();
    const baselines = Array.from({ length: Math.floor(this.height / line) },
      (_, row) => this.height - 0.25 * line - row * line);
    return this.write(svg("text", { "font-weight": 700 }, text), this.x(time) + 4, baselines);
  }

  /** Keeps the text inside the plot, and off every other. */
  private write(text: SVGElement, from: number, baselines: number[]): boolean {
    this.plot.append(text);
    const length = (text as SVGTextElement).getComputedTextLength();
    const left = Math.max(0, Math.min(from, this.width - 4 - length));
    const right = left + length + 4;
    const near = this.taken.filter((spot) => spot.left < right && left < spot.right);
    const baseline = baselines.find((y) =>
      near.every((spot) => Math.abs(spot.baseline - y) > LINE_HEIGHT * rem() - 0.5));
    if (baseline === undefined) {
      text.remove();
      return false;
    }
    text.setAttribute("x", String(left));
    text.setAttribute("y", String(baseline));
    this.taken.push({ left, right, baseline });
    return true;
  }

  private x(time: number): number {
    return Math.round((10 * this.width * (time - this.start)) / WINDOW) / 10;
  }

  private y(value: number): number {
    return Math.round(10 * (2 + (this.height - 3) * (1 - Math.min(value / this.top, 1)))) / 10;
  }
}

export class Charts {
  private readonly cpu = new Chart("CPU use", "cpu");
  private readonly faults = new Chart("Faults a second", "faults");
  private readonly demand = new Chart("Active working sets", "demand");
  private readonly misses = new Chart("TLB misses a second", "misses");
  private readonly reads = new Chart("Disk reads a second", "reads");
  private hasTlb = false;
  private hasPool = false;
  private samples: Sample[] = [];
  private marks: { time: number; text: string; times: number }[] = [];
  private stopped = false;

  constructor() {
    new ResizeObserver(() => this.draw()).observe(part("charts"));
  }

  clear(): void {
    this.samples = [];
    this.marks = [];
    this.stopped = this.hasTlb = this.hasPool = false;
    this.draw();
  }

  /** The history stays, but there is no present figure. */
  stop(): void {
    this.stopped = true;
    this.draw();
  }

  /** Names this moment on the time axis. */
  mark(text: string): void {
    const time = this.samples.at(-1)?.time ?? 0;
    const last = this.marks.at(-1);
    if (last?.text === text && time - last.time < 1.5) last.times++;
    else this.marks.push({ time, text, times: 1 });
  }

  show(state: State): void {
    const time = state.now_us / 1e6;
    if (time - (this.samples.at(-1)?.time ?? -1) < SAMPLE_PERIOD) return;
    const userTime = state.user_us / 1e6;
    const totals = { faults: state.faults, misses: state.tlb_misses, reads: state.disk_reads };
    const before = this.samples.findLast((each) => each.time <= time - SMOOTHING) ??
      this.samples[0] ?? { time: -1, userTime, ...totals };
    const rateOf = (key: keyof typeof totals) => (totals[key] - before[key]) / (time - before.time);
    this.hasTlb ||= !!state.tlb;
    this.hasPool ||= state.compress > 0;
    const active = state.processes.filter((process) => process.state !== "suspended");
    this.samples.push({
      time, userTime, ...totals, budget: state.budget,
      cpu: (100 * (userTime - before.userTime)) / (time - before.time),
      rate: rateOf("faults"), missRate: rateOf("misses"), readRate: rateOf("reads"),
      demand: active.reduce((sum, process) => sum + (process.working_set ?? 0), 0),
      resident: state.processes.reduce((sum, process) => sum + (process.resident ?? 0), 0),
    });
    this.samples = this.samples.filter((each) => each.time > time - WINDOW - 1);
    this.marks = this.marks.filter((each) => each.time > time - WINDOW);
    this.draw();
  }

  private draw(): void {
    const { samples, cpu, faults, demand, misses, reads } = this;
    const rates = new Map<Chart, keyof Sample>([[faults, "rate"]]);
    if (this.hasTlb) rates.set(misses, "missRate");
    if (this.hasPool) rates.set(reads, "readRate");
    for (const chart of [misses, reads]) chart.setShown(rates.has(chart));
    const now = samples.at(-1);
    const start = Math.max(0, (now?.time ?? 0) - WINDOW * 0.82);
    const most = (field: keyof Sample) => Math.max(1, ...samples.map((each) => each[field]));
    const figure = (field: keyof Sample, unit = "") =>
      now && !this.stopped ? count(now[field]) + unit : "–";

    cpu.begin(figure("cpu", "%"), 100, start);
    cpu.trace(samples, "cpu", "area", "line");
    cpu.label("100%", 100);

    const scaled = samples.filter(({ time }) => time > START_UP || (now?.time ?? 0) < 2 * START_UP);
    for (const [chart, field] of rates) {
      const highest = roundedUp(Math.max(100, ...scaled.map((each) => each[field])));
      chart.begin(figure(field), highest, start);
      chart.trace(samples, field, "area", "line");
      chart.label(count(highest), highest);
    }

    demand.begin(figure("demand"), 1.08 * Math.max(most("demand"), most("budget")), start);
    demand.trace(samples, "resident", "area");
    if (now) demand.trace([...samples, { ...now, time: start + WINDOW }], "budget", "guide");
    demand.trace(samples, "demand", "line");
    if (now) demand.label(`${count(now.budget)} frames`, now.budget);

    /* The latest names come first. One that fits in no chart is left out. */
    const charts = [cpu, ...rates.keys(), demand];
    for (const { time, text, times } of this.marks.filter((each) => each.time >= start).reverse()) {
      for (const chart of charts) chart.guide(time);
      charts.some((chart) => chart.name(time, times > 1 ? `${text} ×${times}` : text));
    }
  }
}
