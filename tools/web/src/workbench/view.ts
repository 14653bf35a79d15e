/* Write and run: an editor for a program and a policy, beside the live view's machine. */
import { CompileError, compilePolicy, compileProgram, type Kind, type Problem }
  from "../compiler/compile";
import { button, html, input, messageOf, part, select } from "../dom";
import { type Link, readOptions, showLink, without, writeOptions } from "../link";
import { complain, notify, say } from "../live/caption";
import { filesForDisk } from "../live/drop";
import type { LiveView } from "../live/view";
import type { Outcome } from "../machine/machine";
import { findPolicy, ownPolicies } from "../machine/policies";
import { results } from "../results";
import { Editor } from "./editor";
import { explainDeath } from "./explain";
import { linkPolicy } from "./own-policy";
import { type Run, showSummary, wordsForRun } from "./summary";
import { PROGRAM_NAME, Tally } from "./tally";
import { changeWork, isKept, LINK_KEYS, offers, readWork, replaceWork } from "./work";

const KINDS = ["program", "policy"] as const;
const READY = "Change the C as you like, and press Run. It is compiled inside the machine, and " +
  "runs on the real kernel.";
const NOT_KEPT = "This browser will not keep your work. Use Save, or Copy link.";

export class Workbench {
  private readonly editors = {
    program: new Editor(part("program-editor"), () => this.edited("program")),
    policy: new Editor(part("policy-editor"), () => this.edited("policy")),
  };

  private tab: Kind = "program";
  private settings: Link = {};
  private lastRun: Run | undefined;
  private tally: Tally | undefined;
  private stopped = false;

  /** `restart` closes whatever is open, and follows another link. */
  constructor(private readonly live: LiveView, private readonly restart: (link: Link) => void) {
    for (const kind of KINDS) button(`${kind}-tab`).onclick = () => this.showTab(kind);
    select("examples").onchange = () => {
      const example = offers(this.tab)[Number(select("examples").value)];
      if (example) this.load(this.tab, example.text, example.settings);
    };
    button("run").onclick = () => this.submit({}, this.tab === "policy");
    button("stop").onclick = () => this.stop();
    button("open").onclick = () => input("file").click();
    button("save").onclick = () => this.save();
    button("on-string").onclick = () => this.restart({ scene: "exercise",
      [LINK_KEYS.policy]: this.editors.policy.text });
    input("options").onkeydown = ({ key }) => {
      if (key === "Enter") this.submit({});
    };
    document.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (this.isOpen && key === "Enter" && (ctrlKey || metaKey)) button("run").click();
    });
  }

  get isOpen(): boolean {
    return !part("live").hidden && part("live").dataset.layout === "write";
  }

  /** Runs the program if the link has one. A link with only a policy has that compiled. */
  open(link: Link): void {
    const work = readWork();
    const given = without(link, "scene", ...Object.values(LINK_KEYS));
    const [hasProgram, hasPolicy] = KINDS.map((kind) => LINK_KEYS[kind] in link);
    const wasOpen = part("live").dataset.layout === "write";
    const signal = this.live.prepare("write", {
      rerun: (changes) => this.submit(changes),
      hear: (records) => records.forEach((record) => this.tally?.take(record)),
    });
    if (!wasOpen) this.live.controls.setSpeed("Infinity");
    this.settings = hasProgram || Object.keys(given).length ? given : work.settings;
    for (const kind of KINDS) this.editors[kind].text = work[kind];
    this.showTab(hasPolicy && !hasProgram ? "policy" : this.tab);
    this.showSettings();
    this.showProblems("program", []);
    this.setBusy(false);
    showSummary(undefined, this.lastRun);
    say(READY);
    const policy = hasPolicy ? work.policy : work.linked;
    this.compileAndRun(policy, !!hasPolicy, hasProgram ? work.program : undefined, signal)
      .catch((error: unknown) => {
        if (!signal.aborted) this.fail(error);
      });
  }

  /** Puts a file in the editor, or an example, whose `settings` replace all but the policy. */
  load(kind: Kind, text: string, settings?: Link): void {
    const old = this.isOpen ? this.settings : readWork().settings;
    const kept = settings ? { ...(old.policy && { policy: old.policy }), ...settings } : old;
    replaceWork(kind, text);
    this.tab = kind;
    this.restart({ scene: "write", ...kept });
  }

  /** All that is needed to run again what is on the screen. */
  link(withPolicy = this.tab === "policy" || !!findPolicy(this.settings.policy)?.isOwn): Link {
    return { ...this.settings, [LINK_KEYS.program]: this.editors.program.text,
      ...(withPolicy ? { [LINK_KEYS.policy]: this.editors.policy.text } : {}) };
  }

  /** A link that names no policy uses the one whose text it has. */
  private submit(changes: Link, withOwnPolicy = false): void {
    try {
      const { policy, frames } = this.settings;
      this.settings = { ...(policy && { policy }), ...(frames && { frames }),
        ...readOptions(input("options").value), ...changes };
    } catch (error) {
      complain(messageOf(error));
      return;
    }
    const withPolicy = withOwnPolicy || !!findPolicy(this.settings.policy)?.isOwn;
    const isEdited = this.editors.policy.text !== ownPolicies()?.source;
    if (withPolicy && (isEdited || !findPolicy(this.settings.policy)?.isOwn))
      delete this.settings.policy;
    for (const kind of KINDS) replaceWork(kind, this.editors[kind].text);
    this.restart(this.link(withPolicy));
  }

  private async compileAndRun(policy: string, policyIsWanted: boolean,
    program: string | undefined, signal: AbortSignal): Promise<void> {
    this.setBusy(policyIsWanted || program !== undefined);
    if (policyIsWanted || program !== undefined) say("Compiling…");
    await linkPolicy(policy, policyIsWanted, signal);
    if (policyIsWanted) {
      this.showProblems("policy", (await compilePolicy(policy, signal)).warnings);
      this.settings = { policy: ownPolicies()?.policies[0]?.name ?? "", ...this.settings };
    }
    changeWork({ settings: this.settings });
    this.showSettings();
    if (program === undefined) {
      this.setBusy(false);
      say(READY);
      return;
    }
    const files = await filesForDisk();
    const { file, spans, warnings } = await compileProgram(program, files, signal);
    if (warnings.length || !policyIsWanted) this.showProblems("program", warnings);
    say("Running… If it does not end by itself, press Stop to see where it is.");
    this.stopped = false;
    const tally = (this.tally = new Tally(spans));
    const settings = { run: PROGRAM_NAME, ...this.settings, profile: "on" };
    const outcome = await this.live.run({ settings, files: files.set(PROGRAM_NAME, file) }, signal);
    this.finish(outcome, tally, warnings, program === this.editors.program.text);
  }

  private finish({ report, problem, policyLine }: Outcome, tally: Tally, warnings: Problem[],
    isUnedited: boolean): void {
    this.setBusy(false);
    if (!report || problem) {
      if (policyLine)
        this.showProblems("policy", [{ line: policyLine, severity: "error", message: problem }]);
      say("The machine has stopped.");
      complain(problem);
      return;
    }
    const deaths = tally.deaths
      .flatMap((death) => explainDeath(death, results.output, this.stopped) ?? []).slice(0, 3);
    const run = { report, onLines: [...tally.lines.values()].reduce((a, b) => a + b, 0),
      cutShort: this.stopped ? "stopped" : deaths.length ? "killed" : "" };
    if (isUnedited) this.editors.program.showFaults(tally.lines);
    else notify("The text changed while it ran. Run it again to see each line’s faults.");
    if (deaths.length) this.showProblems("program", [...deaths, ...warnings]);
    this.live.showProgramsOutput();
    showSummary(run, this.lastRun);
    say(deaths[0]?.message ?? wordsForRun(run, this.lastRun));
    this.lastRun = run;
  }

  private fail(error: unknown): void {
    this.setBusy(false);
    if (!(error instanceof CompileError)) {
      say("The machine did not start.");
      complain(messageOf(error));
      return;
    }
    results.error = error.message;
    say(`It did not compile. ${error.message}`);
    this.showProblems(error.kind, error.problems);
  }

  /** Until the kernel is running the program, there is nothing to lose by starting afresh. */
  private stop(): void {
    this.stopped = true;
    this.live.pace("resume");
    this.live.order("kill").catch(() => this.restart({ scene: "write", ...this.settings }));
  }

  /** The address has the text of the last run. A reload must not put that back over newer work. */
  private edited(kind: Kind): void {
    changeWork({ [kind]: this.editors[kind].text });
    if (!isKept) notify(NOT_KEPT);
    if (location.hash.includes("source=")) showLink({ scene: "write", ...this.settings });
  }

  private save(): void {
    const { text } = this.editors[this.tab];
    const named = this.tab === "policy" ? /\.name\s*=\s*"([\w-]+)"/.exec(text) : null;
    const href = URL.createObjectURL(new Blob([text], { type: "text/x-c" }));
    html("a", { href, download: `${named?.[1] ?? this.tab}.c` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  private setBusy(busy: boolean): void {
    button("stop").disabled = !busy;
    part("live").classList.toggle("busy", busy);
  }

  private showSettings(): void {
    const { policy = "clock", frames } = this.settings;
    this.live.controls.clear(findPolicy(policy)?.name, frames);
    input("options").value = writeOptions(without(this.settings, "policy", "frames"));
  }

  private showTab(tab: Kind): void {
    this.tab = tab;
    for (const kind of KINDS) {
      button(`${kind}-tab`).ariaPressed = String(kind === tab);
      this.editors[kind].holder.hidden = kind !== tab;
    }
    button("on-string").hidden = tab !== "policy";
    select("examples").replaceChildren(html("option", { hidden: "", value: "" }, "Examples"),
      ...offers(tab).map(({ title }, value) => html("option", { value }, title)));
  }

  /** In place of those of either file. An error brings its line into view. */
  private showProblems(kind: Kind, problems: Problem[]): void {
    for (const each of KINDS) this.editors[each].mark(each === kind ? problems : []);
    const { line } = problems.find(({ severity }) => severity === "error") ?? {};
    if (problems.some(({ severity }) => severity === "error")) this.showTab(kind);
    if (line) this.editors[kind].reveal(line);
    part("problems").replaceChildren(...problems.map(({ line, severity, message }) => {
      const item = html("button", { class: severity },
        html("b", {}, `${kind}.c${line ? `:${line}` : ""}`), ` ${severity}: ${message}`);
      item.onclick = () => {
        this.showTab(kind);
        if (line) this.editors[kind].goTo(line);
      };
      return html("li", {}, item);
    }));
  }
}
