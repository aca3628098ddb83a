/** The editor for the suite. */

import { EditorState, Prec, type Extension } from "@codemirror/state";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import { basics, comments, replaceState } from "./basics.ts";
import { completion, type OfferSource } from "./completion.ts";
import { pointAtLine, pointer } from "./pointer.ts";
import { verdictMarks } from "./verdicts.ts";

export interface SuiteListener {
  onEdit: () => void;
  /** The user wants to see the sentence in this line. */
  onChoice: (line: number) => void;
  offersFor: OfferSource;
}

export class SuiteEditor {
  readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, { onEdit, onChoice, offersFor }: SuiteListener) {
    const choose = () => {
      onChoice(this.line);
      return true;
    };
    this.extensions = [
      basics("Suite", onEdit),
      comments("#"),
      completion(offersFor),
      verdictMarks(onChoice),
      pointer,
      placeholder("One sentence a line. A star marks a bad one."),
      Prec.high(keymap.of([{ key: "Mod-Enter", run: choose }])),
    ];
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** The number of the line with the cursor. */
  get line(): number {
    return this.view.state.doc.lineAt(this.view.state.selection.main.head).number;
  }

  goTo(line: number): void {
    pointAtLine(this.view, line);
  }

  load(doc: string): void {
    replaceState(this.view, EditorState.create({ doc, extensions: this.extensions }));
  }
}
