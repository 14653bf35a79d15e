/* Types lines at the kernel's shell, each at its own prompt, and follows what the user types. */
import type { State } from "../machine/records";

const ERASE_LINE = "\x15";
const CONTROL_KEYS = new Map([["^C", "\x03"], ["^D", "\x04"]]);

/** The shell is the oldest process. */
const shellOf = (state: State) => state.processes[0];

/** Whether the shell is waiting for a program in the foreground. */
export const shellIsBusy = (state: State) => shellOf(state)?.state === "waiting";

/** A link's text may not press any other key. */
const withoutControls = (line: string) => line.replace(/\p{Cc}/gu, " ");

export class Typist {
  /** The shell has printed a prompt, and no line has been entered since. */
  prompted = false;
  private readonly lines: string[] = [];
  private tail = "";
  private usersLine: string[] = [];

  constructor(private readonly press: (keys: string) => void) {}

  get hasLines(): boolean {
    return this.lines.length > 0;
  }

  /** Whether the shell has carried out every line. */
  isIdle(state: State): boolean {
    return !this.hasLines && this.prompted && shellOf(state)?.state === "reading";
  }

  add(line: string): void {
    this.lines.push(withoutControls(line));
  }

  noteOutput(text: string): void {
    const pieces = (this.tail + text).split("faultline> ");
    this.prompted ||= pieces.length > 1;
    this.tail = (pieces.at(-1) ?? "").slice(-16);
  }

  /**
   * Edits the user's line as kernel/unix/terminal.c does. `entered` gets each finished line, or ^C
   * or ^D, while `prompted` still says where it went.
   */
  noteKeys(keys: string, entered: (line: string) => void): void {
    // eslint-disable-next-line no-control-regex -- the arrow keys and the like
    for (const key of keys.replace(/\x1b[[O0-;]*./g, "").replaceAll("\r\n", "\r")) {
      const ending = { "\r": this.usersLine.join(""), "\n": this.usersLine.join(""),
        "\x03": "^C", "\x04": "^D" }[key];
      if (ending !== undefined) {
        entered(ending);
        this.prompted = false;
      }
      if (ending !== undefined || key === ERASE_LINE) this.usersLine = [];
      else if (key === "\b" || key === "\x7f") this.usersLine.pop();
      else this.usersLine.push(key);
    }
  }

  /** Enters a line, or ^C or ^D, at once: for the shell or for whichever program reads it. */
  enter(line: string): void {
    this.prompted = false;
    this.usersLine = [];
    this.press(CONTROL_KEYS.get(line) ?? `${ERASE_LINE}${withoutControls(line)}\r`);
  }

  /** Enters the next line if the shell is ready for it. */
  follow(state: State): void {
    const line = this.prompted && shellOf(state)?.state === "reading" && this.lines.shift();
    if (typeof line === "string") this.enter(line);
  }
}
