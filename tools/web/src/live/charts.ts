/* CPU use, faults and the demand for frames, over the guest's time. */
import { count, html, part, rem, svg } from "../dom";
import type { State } from "../machine/records";

const WINDOW = 30;
const SAMPLE_PERIOD = 0.1;
const SMOOTHING = 0.6;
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

  constructor(title: string, style: string) {
    part("charts").append(
      html("div", { class: "figure" }, title, html("span", { class: style }, this.figure)),
      html("div", { class: `stretch ${style}` }, this.plot));
  }

  begin(figure: string, top: number, start: number): void {
    [this.figure.textContent, this.top, this.start] = [figure, top, start];
    [this.width, this.height] = [this.plot.clientWidth, this.plot.clientHeight];
    this.plot.replaceChildren();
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
    const y = Math.min(this.y(value) + 0.85 * rem(), this.height - 3);
    this.plot.append(svg("text", { x: this.width - 4, y, "text-anchor": "end" }, text));
  }

  mark(time: number, text: string, row: number): void {
    const x = this.x(time);
    const y = this.height - (0.6 + 0.95 * row) * rem();
    this.plot.append(svg("line", { class: "guide", x1: x, x2: x, y1: 0, y2: this.height }),
      svg("text", { x: x + 4, y, "font-weight": 700 }, text));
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
  private samples: Sample[] = [];
  private marks: { time: number; text: string; row: number; times: number }[] = [];
  private stopped = false;

  constructor() {
    new ResizeObserver(() => this.draw()).observe(part("charts"));
  }

  clear(): void {
    this.samples = [];
    this.marks = [];
    this.stopped = false;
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
    const crowded = last && time - last.time < last.text.length * 0.45;
    if (crowded && last.text === text && time - last.time < 1.5) last.times++;
    else this.marks.push({ time, text, row: crowded ? 1 - last.row : 0, times: 1 });
  }

  show(state: State): void {
    const time = state.now_us / 1e6;
    if (time - (this.samples.at(-1)?.time ?? -1) < SAMPLE_PERIOD) return;
    const userTime = state.user_us / 1e6;
    const before = this.samples.findLast((each) => each.time <= time - SMOOTHING) ??
      this.samples[0] ?? { time: -1, userTime, faults: state.faults };
    const active = state.processes.filter((process) => process.state !== "suspended");
    this.samples.push({
      time, userTime, faults: state.faults, budget: state.budget,
      cpu: (100 * (userTime - before.userTime)) / (time - before.time),
      rate: (state.faults - before.faults) / (time - before.time),
      demand: active.reduce((sum, process) => sum + (process.working_set ?? 0), 0),
      resident: state.processes.reduce((sum, process) => sum + (process.resident ?? 0), 0),
    });
    this.samples = this.samples.filter((each) => each.time > time - WINDOW - 1);
    this.marks = this.marks.filter((each) => each.time > time - WINDOW);
    this.draw();
  }

  private draw(): void {
    const { samples, cpu, faults, demand } = this;
    const now = samples.at(-1);
    const start = Math.max(0, (now?.time ?? 0) - WINDOW * 0.82);
    const most = (field: keyof Sample) => Math.max(1, ...samples.map((each) => each[field]));
    const figure = (field: keyof Sample, unit = "") =>
      now && !this.stopped ? count(now[field]) + unit : "–";

    cpu.begin(figure("cpu", "%"), 100, start);
    cpu.trace(samples, "cpu", "area", "line");
    cpu.label("100%", 100);

    const scaled = samples.filter(({ time }) => time > START_UP || (now?.time ?? 0) < 2 * START_UP);
    const highest = roundedUp(Math.max(100, ...scaled.map(({ rate }) => rate)));
    faults.begin(figure("rate"), highest, start);
    faults.trace(samples, "rate", "area", "line");
    faults.label(count(highest), highest);

    demand.begin(figure("demand"), 1.08 * Math.max(most("demand"), most("budget")), start);
    demand.trace(samples, "resident", "area");
    if (now) demand.trace([...samples, { ...now, time: start + WINDOW }], "budget", "guide");
    demand.trace(samples, "demand", "line");
    if (now) demand.label(`${count(now.budget)} frames`, now.budget);

    for (const { time, text, row, times } of this.marks) {
      cpu.mark(time, times > 1 ? `${text} ×${times}` : text, row);
      for (const chart of [faults, demand]) chart.mark(time, "", row);
    }
  }
}
