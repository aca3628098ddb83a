/** What the two editors share. */

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { highlighting } from "./highlighting.ts";

/** Tab is not bound to indenting, so that it leaves the editor. */
export function basics(label: string, onEdit: () => void): Extension {
  return [
    lineNumbers(),
    history(),
    drawSelection(),
    highlightSpecialChars(),
    highlightActiveLine(),
    highlightActiveLineGutter(),
    bracketMatching(),
    highlighting,
    keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": label }),
    EditorView.updateListener.of((update) => {
      if (update.docChanged) onEdit();
    }),
    // The page opens a dropped file. The editor would paste it.
    EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
  ];
}

/** Lets Ctrl+/ turn lines into comments. */
export function comments(sign: string): Extension {
  return EditorState.languageData.of(() => [{ commentTokens: { line: sign } }]);
}

/** Show another text, at its cursor. Otherwise the editor stays scrolled as for the old text. */
export function replaceState(view: EditorView, state: EditorState): void {
  view.setState(state);
  view.scrollDOM.scrollTop = 0;
  const { head } = state.selection.main;
  if (head > 0) view.dispatch({ effects: EditorView.scrollIntoView(head, { y: "center" }) });
}
