/* One file in CodeMirror, with its problems marked and its faults in the margin. */
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { cppLanguage } from "@codemirror/lang-cpp";
import { bracketMatching, defaultHighlightStyle, indentOnInput, indentUnit, syntaxHighlighting }
  from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, MapMode, StateEffect, StateField } from "@codemirror/state";
import { type BlockInfo, EditorView, gutter, GutterMarker, keymap, lineNumbers }
  from "@codemirror/view";
import type { Problem } from "../compiler/compile";
import { count, html } from "../dom";

/** Each count is at a place in its line, and follows that place through edits. */
type Counts = { at: number; faults: number }[];
type Runs = Record<"now" | "before", Counts>;

const newRun = StateEffect.define<Counts>();

const runs = StateField.define<Runs>({
  create: () => ({ now: [], before: [] }),
  update(old, { changes, effects }) {
    for (const effect of effects)
      if (effect.is(newRun)) return { now: effect.value, before: old.now };
    const moved = (counts: Counts) => counts.flatMap(({ at, faults }) => {
      const now = changes.mapPos(at, 1, MapMode.TrackDel);
      return now === null ? [] : [{ at: now, faults }];
    });
    return changes.empty ? old : { now: moved(old.now), before: moved(old.before) };
  },
});

class Figure extends GutterMarker {
  constructor(private readonly faults: number, private readonly share: number,
    private readonly title: string) {
    super();
  }

  override toDOM(): Node {
    return html("div", { title: this.title, style: `--share: ${100 * this.share}%` },
      count(this.faults));
  }
}

function margin(run: keyof Runs, title: string) {
  return gutter({
    class: `faults-${run}`,
    lineMarker(view: EditorView, line: BlockInfo) {
      const all = view.state.field(runs);
      const most = Math.max(...[...all.now, ...all.before].map(({ faults }) => faults));
      const faults = all[run].filter(({ at }) => line.from <= at && at <= line.to)
        .reduce((sum, each) => sum + each.faults, 0);
      return faults ? new Figure(faults, faults / most, title) : null;
    },
    lineMarkerChange: (update) => update.startState.field(runs) !== update.state.field(runs),
  });
}

export class Editor {
  private readonly view: EditorView;

  constructor(readonly holder: HTMLElement, private readonly onEdit: () => void) {
    this.view = new EditorView({ parent: holder, state: this.stateFor("") });
  }

  private stateFor(doc: string): EditorState {
    return EditorState.create({ doc, extensions: [
      runs, margin("before", "faults in the run before"), margin("now", "faults in this run"),
      lineNumbers(), EditorView.lineWrapping, history(), cppLanguage, indentUnit.of("    "),
      indentOnInput(), bracketMatching(), syntaxHighlighting(defaultHighlightStyle),
      keymap.of([{ key: "Mod-Enter", run: () => true }, ...defaultKeymap, ...historyKeymap,
        indentWithTab]),
      EditorView.contentAttributes.of({ "aria-label": this.holder.ariaLabel ?? "" }),
      EditorView.updateListener.of(({ docChanged }) => {
        if (docChanged) this.onEdit();
      }),
    ] });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** The same text again keeps its counts, its cursor and its history. */
  set text(text: string) {
    if (text.replace(/\r\n?/g, "\n") !== this.text) this.view.setState(this.stateFor(text));
  }

  /** From the line's first word to its end. */
  private range(number: number): { from: number; to: number } {
    const { doc } = this.view.state;
    const { from, to, text } = doc.line(Math.min(number, doc.lines));
    return { from: from + Math.max(0, text.search(/\S/)), to };
  }

  mark(problems: Problem[]): void {
    this.view.dispatch(setDiagnostics(this.view.state, problems.flatMap(({ line, ...rest }) =>
      line ? [{ ...this.range(line), ...rest }] : [])));
  }

  /** By line. The counts that were shown become those of the run before. */
  showFaults(lines: Map<number, number>): void {
    const counts = [...lines].map(([line, faults]) => ({ at: this.range(line).from, faults }));
    this.view.dispatch({ effects: newRun.of(counts) });
  }

  reveal(line: number): void {
    const effects = EditorView.scrollIntoView(this.range(line).from, { y: "center" });
    this.view.dispatch({ effects });
  }

  goTo(line: number): void {
    this.view.dispatch({ selection: { anchor: this.range(line).from }, scrollIntoView: true });
    this.view.focus();
  }
}
