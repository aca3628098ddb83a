import { EXERCISE, FRENCH, test } from "./fixtures.ts";
import { expect } from "./playground.ts";

test("each small example draws a tree and passes its suite", async ({ running: app }) => {
  const names = await app.page.locator("#examples strong").allTextContents();
  expect(names).toContain("imperative");
  for (const name of names.filter((each) => each !== "german")) {
    await app.openExample(name);
    await app.settled();
    await expect(app.score).toHaveText(/^\d+ passed, 0 failed$/);
    await expect(app.drawing.locator(".tree").first()).toBeVisible();
  }
});

test("an example opens at its first line", async ({ running: app }) => {
  await app.openExample("imperative-hpsg");
  for (const editor of [app.grammar, app.suite]) await editor.press("ControlOrMeta+End");
  await app.openExample("imperative-naive");
  await app.settled();
  await expect(app.grammar.getByText("# The starting point")).toBeInViewport();
  await expect(app.suite.getByText("# What this grammar does")).toBeInViewport();
});

test("German leads into its files, and knows other words", async ({ running: app }) => {
  await app.openExample("german");
  await app.drawing.getByRole("link", { name: "nouns.fcfg" }).first().click();
  await expect(app.page.getByRole("combobox", { name: "File" })).toHaveValue("german/nouns.fcfg");
  await expect(app.pointed).toContainText("Buch");
  await expect(app.score).toHaveText(/^[1-9]\d* passed, 0 failed/);
  await app.sentence.fill("Der Dachdecker schläft.");
  await expect(app.drawing.getByText('from the outside lexicon: "Dachdecker"')).toBeVisible();
});

test("the grammar and the suite are saved as they are", async ({ running: app }) => {
  await app.show(EXERCISE);
  const grammar = await app.download("Save the grammar");
  const suite = await app.download("Save the suite");
  expect([grammar.name, grammar.buffer.toString()]).toEqual(["french.fcfg", FRENCH]);
  expect([suite.name, suite.buffer.toString()]).toEqual(["french.fcfg.suite", EXERCISE.suite]);
});

test("files in Latin-1 with includes open, and come back from a zip", async ({ running: app }) => {
  const file = (name: string, text: string) => ({ name, buffer: Buffer.from(text, "latin1") });
  await app.upload(
    file("words.cfg", "V -> 'schläft'\r\n"),
    file("main.cfg", "S -> 'er' V\r\n%include \"parts/words.cfg\"\r\n"),
    file("main.cfg.suite", "er schläft\r\n"),
  );
  await expect(app.score).toHaveText("1 passed, 0 failed");
  const archive = await app.download("Save the grammar");
  expect(archive.name).toBe("main.zip");
  await app.show(EXERCISE);
  await app.upload(archive);
  await expect(app.score).toHaveText("1 passed, 0 failed");
  await app.page.getByRole("combobox", { name: "File" }).selectOption("parts/words.cfg");
  await expect(app.grammar).toHaveText("V -> 'schläft'");
});

test("a file that is no text is refused, and the work stays", async ({ running: app }) => {
  await app.show(EXERCISE);
  await app.upload({ name: "sheet.pdf", buffer: Buffer.from("%PDF-1.7") });
  await expect(app.notice).toContainText("sheet.pdf: this is a PDF file");
  await expect(app.grammar).toContainText("'dorment'");
});

test("a typed grammar can be edited, and says that it has no trace", async ({ running: app }) => {
  await app.openExample("imperative-hpsg");
  await app.settled();
  await app.drawing.locator("summary").first().click();
  await expect(app.drawing.getByText("SYNSEM", { exact: true }).first()).toBeVisible();
  await app.drawing.locator(".place").first().click();
  await expect(app.pointed).toContainText(":=");
  await app.append(app.grammar, "; a note");
  await expect(app.grammar.locator(".is-comment").last()).toHaveText("; a note");
  await app.view("Trace");
  await expect(app.message).toContainText("A typed grammar has no trace.");
  await app.view("Repair");
  await expect(app.message).toContainText("A typed grammar has no repairs.");
  await expect(app.score).toHaveText(/^\d+ passed, 0 failed$/);
});
