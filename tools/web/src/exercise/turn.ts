/* "Your turn": the user predicts each reference of one play before it is shown. */
import { button, html, part, plural, setText } from "../dom";
import { type Mark, Question } from "./marking";
import type { Played } from "./play";

type Choice = [label: string, take: () => void];

export class Turn {
  private right = 0;
  private asked = 0;

  /** `reveal` shows that column on the boards, and none after it. */
  constructor(private readonly played: Played, private readonly title: string,
    private readonly reveal: (column: number) => void) {
    this.begin();
  }

  private begin(): void {
    this.right = this.asked = 0;
    this.tell("", `Predict each reference under ${this.title}.`);
    this.ask(0);
  }

  /** About the first reference from that column on. Ticks before it are shown unasked. */
  private ask(from: number): void {
    const { columns } = this.played;
    const at = columns.findIndex(({ kind }, at) => at >= from && kind === "reference");
    const column = columns[at];
    this.reveal((column ? at : columns.length) - 1);
    if (!column) {
      this.offer(`That is all: you got ${this.right} of ${plural(this.asked, "answer")} right.`,
        [["Again", () => this.begin()], ["Another", () => button("another").click()]]);
      return;
    }
    const question = new Question(this.played, column);
    const subject = `Time ${column.time}: a ${column.write ? "write to" : "read of"} ` +
      (column.address ? `address ${column.address}` : `page ${column.pageName}`);
    const answer = (saidFault: boolean) => () => {
      this.score(question.markFault(saidFault));
      if (question.asksForVictim) this.askForVictim(question, subject, at);
      else this.ask(at + 1);
    };
    button("say-hit").onclick = answer(false);
    button("say-fault").onclick = answer(true);
    this.offer(`${subject}. Hit or fault?`, []);
  }

  private askForVictim(question: Question, subject: string, at: number): void {
    const answer = (page: string | undefined) => () => {
      this.score(question.markVictim(page));
      this.ask(at + 1);
    };
    this.offer(`${subject} faults. Which page goes?`,
      [...question.candidates.map((page): Choice => [page, answer(page)]),
        ["No page", answer(undefined)]]);
  }

  private score({ right, words }: Mark): void {
    this.asked++;
    this.right += Number(right);
    this.tell(right ? "right" : "wrong", `${right ? "Right." : "No."} ${words}`);
  }

  private tell(style: string, words: string): void {
    part("mark").className = style;
    setText(part("mark"), words);
    setText(part("score"), `Score: ${this.right} of ${this.asked}`);
  }

  /** With no other choices, they are Hit and Fault. */
  private offer(question: string, choices: Choice[]): void {
    if (part("answers").contains(document.activeElement))
      part("answers").focus({ preventScroll: true }); /* the button may be about to go */
    setText(part("question"), question);
    for (const fixed of [button("say-hit"), button("say-fault")])
      fixed.hidden = fixed.disabled = choices.length > 0;
    part("choices").replaceChildren(...choices.map(([label, onclick]) =>
      Object.assign(html("button", {}, label), { onclick })));
  }
}
