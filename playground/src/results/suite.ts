/** Keeps the verdicts on the suite up to date, and shows the sentence of a chosen line. */

import { showVerdicts } from "../editors/verdicts.ts";
import { byId, setBadge } from "../page/dom.ts";
import type { Python } from "../python/client.ts";
import type { Verdict } from "../python/protocol.ts";
import { Task } from "../task.ts";
import type { Workbench } from "../workbench.ts";
import { pauseAfterEdit, SHORT_PAUSE_MS } from "./pause.ts";

export function followSuite(bench: Workbench, python: Python): Task {
  const panel = byId("suite", HTMLElement);
  const nextFailure = byId("next-failure", HTMLElement);
  /** The verdicts on the texts as they are now. */
  let verdicts: Verdict[] = [];
  /** A line that was chosen before its verdict had arrived. */
  let wanted: number | undefined;

  function showSentence(line: number): void {
    const verdict = verdicts.find((each) => each.line === line);
    wanted = verdict ? undefined : line;
    if (!verdict?.sentence) return;
    const isPlain = verdict.passed && !verdict.sentence.startsWith("*");
    const view = bench.view === "trace" ? "trace" : isPlain ? "trees" : "explanation";
    bench.choose(verdict.sentence, view);
    byId("sentence-panel", HTMLElement).scrollIntoView({ block: "nearest" });
  }

  const task = new Task(async (signal) => {
    const { files, suite } = bench.work;
    verdicts = [];
    for (let isDone = false; !isDone;) {
      const answer = await python.ask("verdicts", files, { suite, start: verdicts.length }, signal);
      if (!answer) return;
      panel.classList.remove("waiting");
      panel.classList.toggle("outdated", "error" in answer);
      if ("error" in answer) {
        setBadge("suite-badge", "waits for the grammar", "");
        break;
      }
      isDone = answer.isDone;
      verdicts = verdicts.concat(answer.verdicts);
      showVerdicts(bench.suite.view, verdicts);
      showScore(verdicts, answer.total);
      nextFailure.hidden = verdicts.every((verdict) => verdict.passed);
      if (wanted !== undefined) showSentence(wanted);
    }
    panel.ariaBusy = "false";
  });

  function restart(delay: number): void {
    verdicts = [];
    wanted = undefined;
    panel.ariaBusy = "true";
    panel.classList.add("waiting");
    task.schedule(delay);
  }

  nextFailure.addEventListener("click", () => {
    const failing = verdicts
      .flatMap((each) => (each.passed ? [] : each.line))
      .sort((a, b) => a - b);
    const line = failing.find((each) => each > bench.suite.line) ?? failing[0];
    if (line === undefined) return;
    bench.suite.goTo(line);
    showSentence(line);
  });
  bench.on("load", () => {
    nextFailure.hidden = true;
    setBadge("suite-badge", "", "");
    restart(0);
  });
  bench.on("grammar", () => restart(pauseAfterEdit(bench.grammar.files)));
  bench.on("suite", () => restart(SHORT_PAUSE_MS));
  bench.on("suiteLine", showSentence);
  return task;
}

function showScore(verdicts: Verdict[], total: number): void {
  const failed = verdicts.filter((verdict) => !verdict.passed).length;
  const left = total - verdicts.length;
  const score = `${verdicts.length - failed} passed, ${failed} failed`;
  if (total === 0) setBadge("suite-badge", "no sentences", "");
  else if (left > 0) setBadge("suite-badge", `${score}, ${left} to go`, failed ? "bad" : "");
  else setBadge("suite-badge", score, failed ? "bad" : "good");
}
