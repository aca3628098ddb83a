/** The inputs of the page: the two editors, the sentence, and what to show of it. */

import { GrammarEditor } from "./editors/grammar-editor.ts";
import { SuiteEditor } from "./editors/suite-editor.ts";
import { byId, element } from "./page/dom.ts";
import { Tabs } from "./page/tabs.ts";
import type { Python } from "./python/client.ts";
import type { Subject } from "./python/protocol.ts";
import type { View, Work } from "./work/work.ts";

export interface WorkbenchEvents {
  /** Another work has replaced all inputs. */
  load: [];
  grammar: [];
  suite: [];
  /** The sentence, the view or the strategy has changed. */
  choice: [];
  otherFile: [];
  suiteLine: [line: number];
}

type Listeners = { [E in keyof WorkbenchEvents]: ((...details: WorkbenchEvents[E]) => void)[] };

export class Workbench {
  readonly grammar: GrammarEditor;
  readonly suite: SuiteEditor;
  private readonly sentence = byId("sentence", HTMLInputElement);
  private readonly strategy = byId("strategy", HTMLSelectElement);
  private readonly tabs = new Tabs(() => this.emit("choice"));
  private readonly listeners: Listeners = {
    load: [],
    grammar: [],
    suite: [],
    choice: [],
    otherFile: [],
    suiteLine: [],
  };

  constructor(python: Python) {
    const offers = (subject: () => Subject) => async (before: string, signal: AbortSignal) => {
      const fields = { ...subject(), before };
      const answer = await python.ask("completions", this.grammar.files, fields, signal);
      return answer && "completions" in answer ? answer.completions : [];
    };
    this.grammar = new GrammarEditor(
      byId("grammar", HTMLElement),
      byId("file", HTMLSelectElement),
      {
        onEdit: () => this.emit("grammar"),
        onOtherFile: () => this.emit("otherFile"),
        offersFor: offers(() => ({ file: this.grammar.file })),
      },
    );
    this.suite = new SuiteEditor(byId("suite", HTMLElement), {
      onEdit: () => this.emit("suite"),
      onChoice: (line) => this.emit("suiteLine", line),
      offersFor: offers(() => ({ suite: this.suite.text })),
    });
    for (const [label, names] of Object.entries(MANIFEST.strategies)) {
      const group = element("optgroup", "", ...names.map((name) => new Option(name)));
      this.strategy.append(Object.assign(group, { label }));
    }
    this.sentence.addEventListener("input", () => {
      if (this.view === "repair") this.tabs.select("trees"); // repairs are about the suite alone
      this.emit("choice");
    });
    this.strategy.addEventListener("change", () => this.emit("choice"));
  }

  get work(): Work {
    return {
      files: this.grammar.files,
      suite: this.suite.text,
      sentence: this.sentence.value,
      view: this.tabs.view,
      strategy: this.strategy.value,
    };
  }

  get view(): View {
    return this.tabs.view;
  }

  load(work: Work): void {
    this.grammar.load(work.files);
    this.suite.load(work.suite);
    this.sentence.value = work.sentence;
    this.strategy.value = work.strategy;
    this.tabs.select(work.view);
    document.title = `${work.files[0].name} · earley playground`;
    this.emit("load");
  }

  choose(sentence: string, view: View): void {
    this.sentence.value = sentence;
    this.tabs.select(view);
    this.emit("choice");
  }

  on<E extends keyof WorkbenchEvents>(event: E, listener: Listeners[E][number]): void {
    (this.listeners[event] as Listeners[E][number][]).push(listener);
  }

  private emit<E extends keyof WorkbenchEvents>(event: E, ...details: WorkbenchEvents[E]): void {
    for (const listener of this.listeners[event]) listener(...details);
  }
}
