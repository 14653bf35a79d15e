/* An exercise. The kernel plays the whole string at once, and the user then walks its record. */
import { button, count, input, messageOf, part, plural, setText, shortcuts } from "../dom";
import { type Link, showLink, without } from "../link";
import type { Settings } from "../machine/machine";
import { payload } from "../machine/payload";
import { results } from "../results";
import { Board } from "./board";
import { asList, fillForm, keepTyping, prepareForm, readForm } from "./form";
import { anotherExercise } from "./fresh";
import { play, type Played } from "./play";
import { READING, readScript, type Script } from "./script";
import { Turn } from "./turn";

const EXAMPLE = { policy: "clock,lru", frames: "3", string: "2 3 2 1 5 2 4 5 3 2 5 2", at: "5" };
const MOST_BOARDS = 4;

/** The kernel's own refusal would list options that mean nothing here, and none of READING. */
function checkKeys(settings: Settings): void {
  for (const key of Object.keys(settings)) {
    if (["run", "limit"].includes(key)) throw new Error(`${key}= has no meaning for a string`);
    if (["memory", "swap", ...payload.options.map(({ name }) => name)].includes(key)) continue;
    const useful = payload.options.filter(({ simulated }) => simulated).map(({ name }) => name);
    throw new Error(`unknown option '${key}'. These say how the string is written: ${
      READING.join(" ")}. These say how it is played: ${useful.join(" ")}`);
  }
}

/** An option with a list of values gives a play for each. */
function combinations(settings: Settings): Settings[] {
  let all: Settings[] = [{}];
  for (const [key, list] of Object.entries(settings)) {
    const values = asList(list).split(",");
    all = all.flatMap((each) => values.map((value) => ({ ...each, [key]: value })));
    if (all.length > MOST_BOARDS) throw new Error(`the page shows at most ${MOST_BOARDS} tables`);
  }
  return all;
}

function titleOf({ report }: Played, settings: Settings): string {
  const varying = Object.keys(without(settings, "policy", "frames"))
    .filter((key) => settings[key]?.includes(",")).map((key) => `, ${key}=${report.options[key]}`);
  return `${report.policy}, ${plural(report.frames, "frame")}${varying.join("")}`;
}

export class ExerciseView {
  private link: Link = EXAMPLE;
  private lifetime = new AbortController();
  private script: Script | undefined;
  private boards: Board[] = [];
  private restoreTyping: (() => void) | undefined;

  /** `restart` closes whatever is open, and follows another link. */
  constructor(restart: (link: Link) => void) {
    const playForm = (change: (typed: Link) => Link) => () => {
      try {
        const link = change(readForm());
        const { at, turn, string } = this.link;
        restart({ ...link, ...(turn && { turn }), ...(at && link.string === string && { at }) });
      } catch (error) {
        this.complain(error);
      }
    };
    prepareForm(playForm((typed) => typed));
    button("another").onclick = playForm((typed) => ({
      ...anotherExercise(typed, this.script, this.hasWrites), ...(!this.isTurn && { at: "0" }) }));
    button("turn").onclick = () => {
      this.remember({ ...without(this.link, "turn", "at"),
        ...(this.isTurn ? { at: input("position").value } : { turn: "on" }) });
      this.begin();
    };

    const position = input("position");
    const go = (where: () => number) => () => {
      if (this.isTurn || !this.boards.length) return;
      this.show(where());
      this.remember({ ...this.link, at: position.value });
    };
    position.oninput = go(() => position.valueAsNumber);
    button("rewind").onclick = go(() => 0);
    button("back").onclick = go(() => position.valueAsNumber - 1);
    button("forward").onclick = go(() => position.valueAsNumber + 1);
    button("finish").onclick = go(() => Infinity);
    shortcuts(part("exercise"), { Home: "rewind", ArrowLeft: "back", PageUp: "back",
      ArrowRight: "forward", PageDown: "forward", End: "finish", h: "say-hit", f: "say-fault" });
  }

  private get isTurn(): boolean {
    return this.link.turn === "on";
  }

  private get hasWrites(): boolean {
    return !!this.boards[0]?.played.columns.some(({ write }) => write);
  }

  private remember(link: Link): void {
    showLink((this.link = link));
  }

  close(): void {
    this.lifetime.abort();
    if (!part("exercise").hidden) this.restoreTyping = keepTyping();
    part("exercise").hidden = true;
  }

  /** A link that says nothing but its scene goes back to the last exercise. */
  open(link: Link): void {
    const given = without(link, "scene");
    const isReturn = !Object.keys(given).length;
    this.link = isReturn ? this.link : "string" in given ? given : { ...EXAMPLE, ...given };
    this.lifetime = new AbortController();
    this.boards = [];
    part("exercise").hidden = false;
    part("plays").replaceChildren();
    part("string-notice").className = "";
    setText(part("string-notice"), "");
    setText(part("progress"), "The kernel is playing the string…");
    fillForm(this.link);
    if (isReturn) this.restoreTyping?.();
    if (isReturn && this.link !== EXAMPLE) showLink(this.link);
    this.begin();
    const { signal } = this.lifetime;
    this.run(signal).catch((error: unknown) => {
      if (!signal.aborted) this.complain(error);
    });
  }

  private complain(error: unknown): void {
    results.error = messageOf(error);
    part("string-notice").className = "problem";
    setText(part("string-notice"), results.error);
    if (!this.boards.length) setText(part("progress"), "");
    if (document.activeElement === part("plays")) part("string").focus();
  }

  private async run(signal: AbortSignal): Promise<void> {
    const { link } = this;
    const settings = without(link, "string", "at", "turn", ...READING);
    checkKeys(settings);
    const runs = combinations(settings);
    const script = (this.script = await readScript(link.string ?? "", link, signal));
    const plays = await Promise.all(runs.map((run) => play(script, run, signal)));
    this.boards = plays.map((played) => new Board(titleOf(played, settings), played));
    part("plays").replaceChildren(...this.boards.map((board) => board.element));

    const reports = plays.map(({ report }) => report);
    const [first] = reports;
    const shown = Math.min(...plays.map(({ columns }) => columns.at(-1)?.references ?? 0));
    const notes = [...script.notes];
    if (first && shown < Number(first.references))
      notes.push(`The table has the first ${shown} of ${count(Number(first.references))} ` +
        `references. Faults in all: ${reports.map(({ faults }) => count(faults)).join(" and ")}.`);
    setText(part("string-notice"), notes.join("\n"));
    this.begin();
    if (first) results.report = reports[1] ? { version: first.version, runs: reports } : first;
  }

  /** Shows the link's step; or asks the first question, which is about the first board. */
  private begin(): void {
    const [board] = this.boards;
    button("turn").ariaPressed = String(this.isTurn);
    part("exercise").classList.toggle("predicting", this.isTurn);
    part("predict").hidden = !this.isTurn || !board;
    button("say-hit").disabled = button("say-fault").disabled = true;
    if (board && this.isTurn)
      new Turn(board.played, board.title, (column) => this.show(column - this.firstColumn));
    else this.show(/^\d+$/.test(this.link.at ?? "") ? Number(this.link.at) : Infinity);
  }

  /** That of position 0: before the first reference, with the frames of start= if there are any. */
  private get firstColumn(): number {
    return this.boards[0]?.played.columns[0]?.kind === "start" ? 0 : -1;
  }

  private show(wanted: number): void {
    const columns = this.boards[0]?.played.columns;
    if (!columns) return;
    const first = this.firstColumn;
    const last = Math.min(...this.boards.map(({ played }) => played.columns.length)) - 1 - first;
    const position = Math.max(0, Math.min(wanted, last));
    input("position").max = String(last);
    input("position").valueAsNumber = position;
    for (const board of this.boards) board.show(first + position, this.isTurn);
    setText(part("progress"), `Reference ${columns[first + position]?.references ?? 0} of ${
      columns[first + last]?.references ?? 0}`);
  }
}
