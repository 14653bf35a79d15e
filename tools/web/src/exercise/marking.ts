/* Marks a prediction against what the kernel did, and says why a wrong one is wrong. */
import type { Cell, Column, Played } from "./play";

export interface Mark {
  right: boolean;
  words: string;
}

const residents = (column: Column | undefined) =>
  column?.cells.filter((cell): cell is Cell => !!cell?.resident) ?? [];
const holds = (column: Column | undefined, page: string) =>
  residents(column).some((cell) => cell.page === page);
const listed = (pages: string[]) => new Intl.ListFormat("en").format(pages);

/** One reference of a string that has been played. */
export class Question {
  /** The pages that were resident just before it. */
  readonly candidates: string[];
  private readonly earlier: Column[];

  constructor(private readonly played: Played, readonly column: Column) {
    this.earlier = played.columns.slice(0, played.columns.indexOf(column));
    this.candidates = residents(this.earlier.at(-1)).map(({ page }) => page);
  }

  private get victims(): string[] {
    return this.candidates.filter((page) => !holds(this.column, page));
  }

  /** Nobody can be asked to foresee a draw. */
  get asksForVictim(): boolean {
    const isDrawn = this.played.report.policy === "random" && this.victims.length > 0;
    return !!this.column.fault && this.candidates.length > 0 && !isDrawn;
  }

  markFault(saidFault: boolean): Mark {
    const { fault, pageName, address } = this.column;
    const right = saidFault === !!fault;
    const which = address && !right ? `Address ${address} is in page ${pageName}. ` : "";
    return { right, words: `It is a ${fault ? "fault" : "hit"}. ${which}${this.whereItWas()}` };
  }

  /** `said` is undefined for "no page goes". Where several go, any of them is right. */
  markVictim(said: string | undefined): Mark {
    const { victims } = this;
    const right = said === undefined ? !victims.length : victims.includes(said);
    const outcome = !victims.length ? "No page goes."
      : `${victims[1] ? "Pages" : "Page"} ${listed(victims)} ${victims[1] ? "go" : "goes"}.`;
    if (right) return { right, words: outcome };
    const reason = !victims.length ? "There is a frame to spare, so nothing need be replaced."
      : said === undefined ? this.whyOneGoes() : this.whyItStays(said);
    /* The board has the kernel's reasons, unless it has gone on to a tick. */
    const isPassed = this.played.columns[this.earlier.length + 1]?.kind === "tick";
    return { right, words: [outcome, reason, ...(isPassed ? this.column.why : [])].join(" ") };
  }

  private whereItWas(): string {
    const { pageName: page, fault } = this.column;
    const cells = this.earlier.at(-1)?.cells ?? [];
    const row = cells.findIndex((cell) => cell?.page === page);
    if (!fault) return `Page ${page} is already in frame ${row}.`;
    if (row >= 0) return `Page ${page} is only in the buffer, so it is not resident.`;
    const last = this.earlier.findLastIndex((column) => holds(column, page));
    const left = last < 0 ? undefined : this.earlier[last + 1];
    return left ? `Page ${page} lost its frame at time ${left.time}.`
      : `Page ${page} has not been used before, and a first touch is a fault.`;
  }

  private whyOneGoes(): string {
    return this.candidates.length >= this.played.report.frames ? "Every frame is full."
      : "The policy gives up a page though some frame is not in use.";
  }

  /** The rule, and the facts about that page by which a policy might go. */
  private whyItStays(page: string): string {
    const { summary, value } = this.played.legend;
    const rule = summary ? `The rule is: ${summary}. ` : "";
    const uses = this.played.columns.filter((each) =>
      each.kind === "reference" && each.pageName === page);
    if (this.played.seesFuture) {
      const next = uses.find(({ time }) => time > this.column.time);
      return rule + (next ? `Page ${page} is needed again at time ${next.time}.` : "");
    }
    const cells = residents(this.earlier.at(-1));
    const { used = 0, dirty = 0, extra = "" } = cells.find((cell) => cell.page === page) ?? {};
    const past = uses.filter(({ time }) => time < this.column.time);
    const loaded = past.findLast(({ fault }) => fault);
    const history = (loaded ? `was loaded at time ${loaded.time}` : "was there at the start") +
      (past.length ? `, was last used at time ${past.at(-1)?.time ?? 0},` : "");
    const facts = [`U=${used}`, `D=${dirty}`, ...(extra ? [`${value} ${extra}`.trim()] : [])];
    const isUnseen = cells.some(({ hand }) => hand) && !this.column.mentioned.includes(page);
    return `${rule}Page ${page} ${history} and had ${listed(facts)}.` +
      (isUnseen ? " The hand stopped before it came to it." : "");
  }
}
