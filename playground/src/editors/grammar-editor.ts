/** The editor for the files of a grammar. It shows one at a time, and each has its own history. */

import { isolateHistory } from "@codemirror/commands";
import { lintGutter, lintKeymap, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { EditorState, type Extension, type TransactionSpec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { Change, Finding } from "../python/protocol.ts";
import type { GrammarFile, GrammarFiles } from "../work/work.ts";
import { basics, comments, replaceState } from "./basics.ts";
import { completion, type OfferSource } from "./completion.ts";
import { pointAt, pointAtLine, pointer } from "./pointer.ts";

export interface GrammarListener {
  onEdit: () => void;
  onOtherFile: () => void;
  offersFor: OfferSource;
}

export class GrammarEditor {
  readonly view: EditorView;
  /** The name of the file that is shown. */
  file = "";
  /** The state of each file. That of the shown file is in `view` instead. */
  private states = new Map<string, EditorState>();
  private readonly extensions: Extension;

  constructor(
    parent: HTMLElement,
    private readonly chooser: HTMLSelectElement,
    private readonly listener: GrammarListener,
  ) {
    this.extensions = [
      basics("Grammar", listener.onEdit),
      completion(listener.offersFor),
      lintGutter(),
      keymap.of(lintKeymap),
      pointer,
    ];
    this.view = new EditorView({ parent });
    chooser.addEventListener("change", () => this.show(chooser.value));
  }

  get files(): GrammarFiles {
    const file = (name: string): GrammarFile => ({ name, text: this.stateOf(name).doc.toString() });
    const [main = "", ...others] = this.states.keys();
    return [file(main), ...others.map(file)];
  }

  load(files: GrammarFiles): void {
    const extensions = [this.extensions, comments(files[0].name.endsWith(".tdl") ? ";" : "#")];
    const state = (doc: string) => EditorState.create({ doc, extensions });
    this.states = new Map(files.map(({ name, text }) => [name, state(text)]));
    this.chooser.replaceChildren(...files.map(({ name }) => new Option(name, name)));
    this.chooser.disabled = files.length === 1;
    this.file = "";
    this.show(files[0].name);
  }

  goTo(file: string, line: number): void {
    if (!this.states.has(file)) return;
    this.show(file);
    pointAtLine(this.view, line);
    this.view.focus();
  }

  /** Make `changes` as one step of each file's history, and return the changes that undo them. */
  apply(changes: Change[]): Change[] {
    const undoing: Change[] = [];
    for (const file of new Set(changes.map((change) => change.file))) {
      this.show(file);
      const set = this.view.state.changes(changes.filter((change) => change.file === file));
      const places: number[] = [];
      set.invert(this.view.state.doc).iterChanges((from, to, _from, _to, old) => {
        undoing.push({ file, from, to, insert: old.toString() });
        places.push(from);
      }, true);
      const anchor = places[0] ?? 0;
      this.view.dispatch({
        changes: set,
        selection: { anchor },
        effects: [pointAt.of(places), EditorView.scrollIntoView(anchor, { y: "center" })],
        annotations: isolateHistory.of("full"),
      });
    }
    this.view.focus();
    return undoing;
  }

  /** `findings` must be those of the texts as they are now. */
  showFindings(findings: Finding[]): void {
    for (const file of this.states.keys()) {
      const diagnostics = findings.filter((each) => each.file === file).map(toDiagnostic);
      this.update(file, setDiagnostics(this.stateOf(file), diagnostics));
    }
  }

  /** Run `resize`, which may take room from the editor. A cursor that was in sight stays so. */
  keepingCursorInSight(resize: () => void): void {
    const { view } = this;
    const cursor = view.hasFocus && view.coordsAtPos(view.state.selection.main.head);
    const before = view.scrollDOM.getBoundingClientRect().bottom;
    resize();
    const after = view.scrollDOM.getBoundingClientRect().bottom;
    if (cursor && cursor.top < before && cursor.bottom > after) {
      view.dispatch({ scrollIntoView: true });
    }
  }

  private show(file: string): void {
    const state = this.states.get(file);
    if (!state || file === this.file) return;
    if (this.file) this.states.set(this.file, this.view.state);
    this.file = this.chooser.value = file;
    replaceState(this.view, state);
    this.listener.onOtherFile();
  }

  private stateOf(file: string): EditorState {
    return (file === this.file ? undefined : this.states.get(file)) ?? this.view.state;
  }

  private update(file: string, change: TransactionSpec): void {
    if (file === this.file) this.view.dispatch(change);
    else this.states.set(file, this.stateOf(file).update(change).state);
  }
}

function toDiagnostic({ from, to, severity, message, hint }: Finding): Diagnostic {
  return { from, to, severity, message: hint ? `${message}\n${hint}` : message };
}
