/*
 * What has been done to a machine, in order, so that a link can do it again. It is the link's do=,
 * with one action on each line:
 *
 *     type LINE                           in the terminal; ^C and ^D are those keys
 *     set KEY=VALUE, start COMMAND, kill PID    the controls (kernel/process/orders.h)
 *     step N                              the scene reaches that step
 *
 * Each waits for the shell's prompt, unless its line begins with "meanwhile".
 */
import type { Link } from "../link";

export interface Action {
  verb: string;
  rest: string;
  meanwhile: boolean;
}

export class Journal {
  private readonly lines: string[];
  /** The link's actions that are still to be done. */
  private readonly pending: string[];

  constructor(link: Link) {
    const typed = link.type?.split("\n").map((line) => `type ${line}`) ?? [];
    this.lines = [...typed, ...(link.do?.split("\n") ?? [])].filter(Boolean);
    this.pending = [...this.lines];
  }

  get text(): string {
    return this.lines.join("\n");
  }

  get upcoming(): Action | undefined {
    const [, meanwhile, verb, rest = ""] =
      /^(meanwhile )?(\S*) ?(.*)/s.exec(this.pending[0] ?? "") ?? [];
    return this.pending.length ? { verb: verb ?? "", rest, meanwhile: !!meanwhile } : undefined;
  }

  replayed(): void {
    this.pending.shift();
  }

  add(action: string, atPrompt: boolean): void {
    this.lines.push(atPrompt ? action : `meanwhile ${action}`);
  }
}
