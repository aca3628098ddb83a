import { EXERCISE, test } from "./fixtures.ts";
import { expect, hashFor } from "./playground.ts";

const LONG = "a ".repeat(40);
/** Each way to bracket the words gives another category, so each sentence runs to a limit. */
const RUNAWAY = hashFor({
  files: [
    {
      name: "g.fcfg",
      text: "S[T=[L=?l, R=?r, SAME=?l]] -> S[T=?l] S[T=?r]\nS[T=a] -> 'a'\nS -> S[T=b] 'b'\n",
    },
  ],
  suite: `${LONG}\n`.repeat(50),
  sentence: LONG,
});

test("a failed download is named, and a second try opens the homework", async ({ fresh: app }) => {
  const { page } = app;
  await page.route("**/lark-*", (route) => route.fulfill({ status: 404 }), { times: 1 });
  await app.visit();
  await expect(page.getByText("Python could not be loaded")).toBeVisible();
  await expect(page.getByText(/did not send python\/lark-.* \(status 404\)/)).toBeVisible();

  const held = new Promise<() => Promise<void>>((resolve) => {
    void page.route("**/lark-*", (route) => resolve(() => route.continue()));
  });
  await app.press("Try again");
  await expect(page.getByRole("progressbar")).toHaveAttribute("value", /^0\.9/);
  await (
    await held
  )();
  await expect(app.grammar).toContainText("The starting point of the imperative homework");
  await expect(app.score).toHaveText("21 passed, 0 failed");
  await expect(app.drawing.locator(".word")).toHaveText(["der", "Hund", "liest", "das", "Buch"]);
  await expect(page.getByRole("progressbar")).toBeHidden();
});

test("a missing script and a wrong file are both reported", async ({ fresh: app }) => {
  const { page } = app;
  await page.route("**/*.wasm?*", (route) => route.fulfill({ body: "<html>" }), { times: 1 });
  await page.route("**/worker-*", (route) => route.fulfill({ status: 404 }));
  await app.visit();
  await expect(page.getByText("The server sent 6 bytes for python/")).toBeVisible();
  await app.press("Try again");
  await expect(page.getByText("Its script did not arrive.")).toBeVisible();
});

test("a runaway grammar can be edited and stopped", async ({ running: app }) => {
  await app.visit(RUNAWAY);
  await expect(app.page.locator("#status")).toHaveText(/Parsing the sentence|Running the suite/);
  await app.append(app.grammar, "# still typing");
  await expect(app.grammar).toContainText("# still typing");
  await app.press("Stop");
  await expect(app.page.locator("#status")).toHaveText("Stopped");
  await expect(app.score).toHaveText("stopped");
  // The new Python colours the text, and runs nothing else.
  await expect(app.grammar.locator(".is-comment")).toHaveText("# still typing");
  await expect(app.page.locator("body")).toHaveAttribute("data-python", "idle");
  await expect(app.page.getByRole("button", { name: "Run again" })).toBeEnabled();

  await app.grammar.fill("S -> 'a' S | 'a'");
  await expect(app.score).toHaveText("50 passed, 0 failed");
  await expect(app.drawing.getByText("1 reading")).toBeVisible();
  await expect(app.page.locator("#status")).toHaveText("Ready");
});

test("a worker that hangs on an old text is replaced without Stop", async ({ running: app }) => {
  await app.show(EXERCISE);
  // Python's limits end a real runaway too soon for this, so the worker just never answers.
  await app.page.workers().at(-1)?.evaluate("onmessage = null");
  await app.sentence.fill("le chat");
  await expect(app.page.locator("#status")).toHaveText("Parsing the sentence…");
  await app.sentence.fill("le chats dort");
  await expect(app.drawing.locator(".word")).toHaveText(["le", "chats", "dort"]);
});

test("an interpreter that the browser cannot start is reported", async ({ fresh: app }) => {
  await app.page.route("**/*.wasm?*", async (route) => {
    const body = await (await route.fetch()).body();
    await route.fulfill({ body: body.fill(0, 0, 8) });
  });
  await app.visit();
  await expect(app.page.getByText("This browser cannot run the WebAssembly")).toBeVisible();
});

test("after a crash, Python starts again", async ({ running: app }) => {
  await app.show(EXERCISE);
  const crash = `dispatchEvent(new MessageEvent("message", { data: "no JSON" }))`;
  await app.page.workers().at(-1)?.evaluate(crash);
  await expect(app.notice).toContainText("Python failed, and starts again.");
  await app.append(app.suite, "le chat dort");
  await expect(app.score).toHaveText("3 passed, 2 failed");
});
