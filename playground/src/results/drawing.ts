/** Keeps the right side up to date: the drawing of the sentence, or the repairs. */

import { button } from "../page/dom.ts";
import { clearNotice, notify } from "../page/notice.ts";
import { linkPlaces } from "../page/places.ts";
import { ResultPanel } from "../page/result-panel.ts";
import type { Python } from "../python/client.ts";
import type { Change } from "../python/protocol.ts";
import { Task } from "../task.ts";
import type { Work } from "../work/work.ts";
import type { Workbench } from "../workbench.ts";
import { pauseAfterEdit, SHORT_PAUSE_MS } from "./pause.ts";

export class Drawings {
  readonly task = new Task((signal) => this.draw(signal));
  private readonly panel = new ResultPanel();
  /** What was last asked for, without the texts. */
  private subject = "";
  /** Whether the notice offers to undo a repair. That holds only until the next edit. */
  private offersUndo = false;

  constructor(
    private readonly bench: Workbench,
    private readonly python: Python,
  ) {
    bench.on("load", () => {
      this.withdrawUndo();
      this.panel.say("");
      this.redraw(0);
    });
    bench.on("choice", () => {
      if (subjectOf(bench.work) !== this.subject) this.redraw(SHORT_PAUSE_MS);
    });
    bench.on("grammar", () => {
      this.withdrawUndo();
      if (bench.view === "repair") this.offerSearch("The grammar has changed.");
      else this.redraw(pauseAfterEdit(bench.grammar.files));
    });
    bench.on("suite", () => {
      if (bench.view === "repair") this.offerSearch("The suite has changed.");
    });
  }

  /** Say so if the drawing has not arrived. */
  onStop(): void {
    if (!this.panel.isWaiting) return;
    this.panel.interrupt("Stopped. Edit the grammar or the sentence to go on.", this.subject);
  }

  private redraw(delay: number): void {
    if (this.subject === "repair") this.panel.say(""); // its buttons must not outlive an edit
    this.subject = subjectOf(this.bench.work);
    this.panel.expectChange();
    this.task.schedule(delay);
  }

  private async draw(signal: AbortSignal): Promise<void> {
    const { files, suite, sentence, view, strategy } = this.bench.work;
    const { panel, python, subject } = this;
    if (view !== "repair" && !sentence.trim()) {
      panel.say("Type a sentence above, or click a mark in the suite.");
      return;
    }
    if (view === "repair") panel.say("Searching for small edits after which the suite passes…");
    panel.expectChange();
    const answer = await (view === "repair"
      ? python.ask("repairs", files, { suite }, signal)
      : python.ask("drawing", files, { view, sentence, strategy }, signal));
    if (!answer) return;
    if ("error" in answer) {
      panel.interrupt(answer.error, subject);
      return;
    }
    const names = files.map((file) => file.name);
    const prepare = (drawing: Document) => {
      linkPlaces(drawing, names, (file, line) => this.bench.grammar.goTo(file, line));
      if ("repairs" in answer) this.addButtons(drawing, answer.repairs as Change[][]);
    };
    panel.show({ html: answer.html, subject, prepare });
  }

  /** A search may take long, so it does not begin again with each key. */
  private offerSearch(reason: string): void {
    this.task.cancel();
    this.panel.say(
      reason,
      button("primary", () => this.redraw(0), "Search for repairs"),
    );
  }

  private addButtons(drawing: Document, repairs: Change[][]): void {
    drawing.body.classList.add("repairs");
    const diffs = drawing.querySelectorAll(".rows");
    repairs.forEach((changes, at) => {
      const label = repairs.length > 1 ? `Apply repair ${at + 1}` : "Apply this repair";
      diffs[at]?.after(button("primary", () => this.applyRepair(changes), label));
    });
  }

  private applyRepair(changes: Change[]): void {
    const undoing = this.bench.grammar.apply(changes);
    const undo = () => {
      this.bench.grammar.apply(undoing);
      this.redraw(0);
    };
    notify("The repair is applied.", { label: "Undo", run: undo });
    this.offersUndo = true;
    this.redraw(0);
  }

  private withdrawUndo(): void {
    if (this.offersUndo) clearNotice();
    this.offersUndo = false;
  }
}

function subjectOf({ view, sentence, strategy }: Work): string {
  return view === "repair" ? view : JSON.stringify([view, sentence, strategy]);
}
