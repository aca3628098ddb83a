/** Joins the parts of the page. */

import { Keeper } from "./keeper.ts";
import { setUpExamples, setUpFiles, setUpSavedWork, setUpSharing } from "./menus.ts";
import { byId, setBadge } from "./page/dom.ts";
import { complain } from "./page/notice.ts";
import { makeSplitter } from "./page/splitter.ts";
import { Status } from "./page/status.ts";
import { Python } from "./python/client.ts";
import { followColours } from "./results/colours.ts";
import { Drawings } from "./results/drawing.ts";
import { followFindings } from "./results/findings.ts";
import { followSuite } from "./results/suite.ts";
import { Workbench } from "./workbench.ts";

const python = new Python({
  onState: (state) => status.show(state),
  onCrash(message, kind) {
    const isTooDeep = /call stack|too much recursion/.test(message);
    const cause = isTooDeep ? "a tree or a value is too deep for a browser." : message;
    complain(`Python failed, and starts again. Your work is safe. The cause: ${cause}`);
    pause();
    if (kind !== "highlights") colourAgain();
  },
});
const status = new Status({
  onStop() {
    python.stop();
    pause();
    colourAgain();
  },
  onResume: resume,
  onRetry: () => void python.start(),
});
const bench = new Workbench(python);
const keeper = new Keeper(bench);

const colourAgain = followColours(bench, python);
const drawings = new Drawings(bench, python);
const tasks = [followFindings(bench, python), followSuite(bench, python), drawings.task];

/** After a stop, nothing runs until the user says so. It might only run away again. */
function pause(): void {
  status.setStopped(true);
  for (const task of tasks) task.hold();
  drawings.onStop();
  if (byId("suite", HTMLElement).ariaBusy === "true") setBadge("suite-badge", "stopped", "");
}

function resume(): void {
  status.setStopped(false);
  for (const task of tasks) task.release();
}

for (const event of ["load", "grammar", "suite", "choice"] as const) bench.on(event, resume);

setUpExamples(keeper);
setUpSavedWork(keeper);
setUpFiles(bench, keeper, python);
setUpSharing(bench);
document.querySelectorAll<HTMLElement>(".splitter").forEach(makeSplitter);

await keeper.start();
document.body.inert = false;
await python.start();
