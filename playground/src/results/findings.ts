/** Keeps the findings up to date. */

import { button } from "../page/dom.ts";
import { FindingsList } from "../page/findings-list.ts";
import type { Python } from "../python/client.ts";
import { Task } from "../task.ts";
import type { Workbench } from "../workbench.ts";
import { pauseAfterEdit } from "./pause.ts";

const LARGE = "This grammar loads. It is large, so a full check takes a while.";

export function followFindings(bench: Workbench, python: Python): Task {
  const { grammar } = bench;
  const list = new FindingsList(
    (file, line) => grammar.goTo(file, line),
    (fix) => grammar.apply(fix.changes),
  );

  async function check(isThorough: boolean, signal: AbortSignal): Promise<void> {
    const { files } = grammar;
    const answer = await python.ask("findings", files, { isThorough }, signal);
    if (!answer) return;
    grammar.showFindings("error" in answer ? [] : answer.findings);
    const start = button("fix", () => thorough.schedule(), "Check it");
    grammar.keepingCursorInSight(() => {
      if ("error" in answer) list.say("not checked", answer.error);
      else if (answer.isChecked) list.show(answer.findings, files[0].name);
      else list.say("not checked", LARGE, start);
    });
  }

  const usual = new Task((signal) => check(false, signal));
  const thorough = new Task((signal) => check(true, signal));
  bench.on("load", () => {
    thorough.cancel();
    list.say("", "");
    usual.schedule();
  });
  bench.on("grammar", () => {
    thorough.cancel();
    list.disableFixes();
    usual.schedule(pauseAfterEdit(grammar.files));
  });
  return usual;
}
