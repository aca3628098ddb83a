/** The marks beside the lines of a suite, and the message after each line that fails. */

import { RangeSet, StateEffect, StateField, type Extension, type Text } from "@codemirror/state";
import { Decoration, EditorView, gutter, GutterMarker, WidgetType } from "@codemirror/view";
import { element } from "../page/dom.ts";
import type { Verdict } from "../python/protocol.ts";

function toneOf({ passed, message }: Verdict): string {
  return passed ? (message ? "doubtful" : "passed") : "failed";
}

class Mark extends GutterMarker {
  constructor(readonly verdict: Verdict) {
    super();
  }

  override toDOM(): Node {
    const sign = this.verdict.passed ? "✓" : "✗";
    const mark = element("span", `verdict ${toneOf(this.verdict)}`, sign);
    mark.title = "Show this sentence";
    return mark;
  }
}

class Remark extends WidgetType {
  constructor(private readonly verdict: Verdict) {
    super();
  }

  override toDOM(): HTMLElement {
    return element("span", `remark ${toneOf(this.verdict)}`, this.verdict.message);
  }

  override ignoreEvent(): boolean {
    return false;
  }
}

const replace = StateEffect.define<Verdict[]>();

function marksFor(verdicts: Verdict[], doc: Text): RangeSet<Mark> {
  const marks = verdicts.map((each) => new Mark(each).range(doc.line(each.line).from));
  return RangeSet.of(marks, true);
}

function remarksFor(verdicts: Verdict[], doc: Text): RangeSet<Decoration> {
  const remarks = verdicts
    .filter((each) => each.message)
    .map((each) =>
      Decoration.widget({ widget: new Remark(each), side: 1 }).range(doc.line(each.line).to),
    );
  return Decoration.set(remarks, true);
}

const shown = StateField.define<{ marks: RangeSet<Mark>; remarks: RangeSet<Decoration> }>({
  create: () => ({ marks: RangeSet.of([]), remarks: Decoration.none }),
  update({ marks, remarks }, { effects, changes, newDoc }) {
    const verdicts = effects.find((effect) => effect.is(replace))?.value;
    return verdicts
      ? { marks: marksFor(verdicts, newDoc), remarks: remarksFor(verdicts, newDoc) }
      : { marks: marks.map(changes), remarks: remarks.map(changes) };
  },
  provide: (field) => EditorView.decorations.from(field, (value) => value.remarks),
});

/** `onChoice` is told the number of the line whose mark or message was clicked. */
export function verdictMarks(onChoice: (line: number) => void): Extension {
  const choose = (view: EditorView, offset: number) => {
    onChoice(view.state.doc.lineAt(offset).number);
    return true;
  };
  return [
    shown,
    gutter({
      class: "verdicts",
      markers: (view) => view.state.field(shown).marks,
      domEventHandlers: { click: (view, line) => choose(view, line.from) },
    }),
    EditorView.domEventHandlers({
      mousedown: ({ target }, view) =>
        target instanceof Element &&
        target.matches(".remark") &&
        choose(view, view.posAtDOM(target)),
    }),
  ];
}

/** `verdicts` must be those of the text as it is now. */
export function showVerdicts(view: EditorView, verdicts: Verdict[]): void {
  view.dispatch({ effects: replace.of(verdicts) });
}
