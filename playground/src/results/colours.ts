/** Keeps the highlighting of both editors up to date. */

import type { EditorView } from "@codemirror/view";
import { showHighlights } from "../editors/highlighting.ts";
import type { Python } from "../python/client.ts";
import type { Subject } from "../python/protocol.ts";
import { Task } from "../task.ts";
import type { Workbench } from "../workbench.ts";

/** Returns a function that colours both editors again. */
export function followColours(bench: Workbench, python: Python): () => void {
  const colouring = (view: EditorView, subject: () => Subject) =>
    new Task(async (signal) => {
      const answer = await python.ask("highlights", bench.grammar.files, subject(), signal);
      if (answer && "highlights" in answer) showHighlights(view, answer.highlights);
    });
  const grammar = colouring(bench.grammar.view, () => ({ file: bench.grammar.file }));
  const suite = colouring(bench.suite.view, () => ({ suite: bench.suite.text }));
  const colourBoth = () => {
    grammar.schedule();
    suite.schedule();
  };
  bench.on("load", colourBoth);
  bench.on("grammar", () => grammar.schedule());
  bench.on("otherFile", () => grammar.schedule());
  bench.on("suite", () => suite.schedule());
  return colourBoth;
}
