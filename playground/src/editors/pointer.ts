/** Lights up the lines that a click has led to, until the cursor moves or the text changes. */

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, type DecorationSet } from "@codemirror/view";

/** Takes an offset in each of the lines. */
export const pointAt = StateEffect.define<number[]>();

const LIT = Decoration.line({ class: "pointed" });

export const pointer = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, change) {
    const offsets = change.effects.find((effect) => effect.is(pointAt))?.value;
    if (!offsets) return change.docChanged || change.selection ? Decoration.none : old;
    const starts = offsets.map((offset) => change.newDoc.lineAt(offset).from);
    return Decoration.set(
      starts.map((start) => LIT.range(start)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Put the cursor into `line`, and bring that into sight. */
export function pointAtLine(view: EditorView, line: number): void {
  const { doc } = view.state;
  const { from } = doc.line(Math.max(1, Math.min(line, doc.lines)));
  view.dispatch({
    selection: { anchor: from },
    effects: [pointAt.of([from]), EditorView.scrollIntoView(from, { y: "center" })],
  });
}
