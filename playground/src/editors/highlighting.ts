/** Colours from Python. Until new ones arrive, the old ones move with the text. */

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, type DecorationSet } from "@codemirror/view";
import type { Highlight } from "../python/protocol.ts";

const replace = StateEffect.define<DecorationSet>();

export const highlighting = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) =>
    change.effects.find((effect) => effect.is(replace))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

export function showHighlights(view: EditorView, highlights: Highlight[]): void {
  const marks = highlights.map(([from, to, kind]) =>
    Decoration.mark({ class: `is-${kind}` }).range(from, to),
  );
  view.dispatch({ effects: replace.of(Decoration.set(marks, true)) });
}
