/** Measures the time from an edit to its results, in the built page. Run: npm run benchmark */

import type { Locator } from "@playwright/test";
import type { Playground } from "../tests/playground.ts";
import { browse } from "./browse.ts";

const EDITS = 20;

declare global {
  interface Window {
    /** The milliseconds from the next edit to the frame that has all its results. */
    measured: Promise<number>;
  }
}

/** Runs in the page. */
function startClock(): void {
  window.measured = new Promise((resolve) => {
    document.addEventListener(
      "beforeinput",
      ({ timeStamp }) => {
        let hasBegun = false;
        const observer = new MutationObserver(() => {
          const isBusy = document.querySelector("[aria-busy=true], [data-python=working]") !== null;
          hasBegun ||= isBusy;
          if (isBusy || !hasBegun) return;
          observer.disconnect();
          requestAnimationFrame(() => resolve(performance.now() - timeStamp));
        });
        observer.observe(document.body, { attributes: true, subtree: true });
      },
      { once: true, capture: true },
    );
  });
}

async function measure(app: Playground, title: string, editor: Locator, line: string) {
  const times: number[] = [];
  await app.settled();
  for (let number = 0; number < EDITS; number++) {
    await app.page.evaluate(startClock);
    await app.append(editor, `${line.replace("#", String(number))}\n`);
    times.push(await app.page.evaluate(() => window.measured));
  }
  times.sort((a, b) => a - b);
  console.log(`${title}: median ${seconds(times[EDITS >> 1])}, slowest ${seconds(times.at(-1))}`);
}

function seconds(milliseconds = NaN): string {
  return `${(milliseconds / 1000).toFixed(2)} s`;
}

async function time(title: string, action: () => Promise<void>): Promise<void> {
  const start = performance.now();
  await action();
  console.log(`${title}: ${seconds(performance.now() - start)}`);
}

await browse({ viewport: { width: 1366, height: 768 } }, async (app) => {
  await time("Start, up to the first results", async () => {
    await app.visit();
    await app.settled();
  });
  await measure(app, "Homework, a new entry, with trees", app.grammar, "N -> 'Wort#'");
  await measure(app, "Homework, a new line in the suite", app.suite, "*das Buch liest Wort#");

  await app.openExample("imperative");
  await app.sentence.fill("der Hund schlafen");
  await app.view("Explanation");
  await measure(
    app,
    "Solution, a new entry, with an explanation",
    app.grammar,
    "N[AGR=[PER=3]] -> 'Wort#'",
  );

  await time("German, up to the first tree", async () => {
    await app.openExample("german");
    await app.drawing.locator(".tree").first().waitFor({ timeout: 0 });
  });
  await time("German, the rest of its suite", async () => {
    await app.score.getByText(/failed$/).waitFor({ timeout: 0 });
  });
  console.log(await app.score.textContent());
});
