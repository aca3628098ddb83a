import { EXERCISE, FRENCH, test } from "./fixtures.ts";
import { expect } from "./playground.ts";

test("the grammar is coloured, also after an emoji", async ({ running: app }) => {
  await app.show({ files: [{ name: "g.fcfg", text: "S -> '😀' NP[NUM=?n] # note\n" }] });
  await expect(app.grammar.locator(".is-category")).toHaveText(["S", "NP"]);
  await expect(app.grammar.locator(".is-feature")).toHaveText("NUM");
  await expect(app.grammar.locator(".is-comment")).toHaveText("# note");
});

test("features and words are completed", async ({ running: app }) => {
  await app.show(EXERCISE);
  const offers = app.page.getByRole("listbox").getByRole("option");
  await app.append(app.grammar, "V[");
  await app.page.keyboard.type("N");
  await expect(offers).toHaveText(["NUM"]);
  await offers.click();
  await expect(app.grammar.locator(".cm-line").last()).toHaveText("V[NUM");

  await app.append(app.suite, "le chat dor");
  await app.page.keyboard.press("Control+Space");
  await expect(offers).toHaveText(["dorment", "dort"]);
  await app.page.keyboard.press("Escape");
});

test("a finding is marked in place, and its quick fix mends it", async ({ running: app }) => {
  await app.show(EXERCISE);
  await app.append(app.grammar, "NP[NUM=?n] -> DETT[NUM=?n] N[NUM=?n] N");
  await expect(app.grammar.locator(".cm-lintRange")).toHaveText("DETT");
  await app.press(/^Line 10 /);
  await expect(app.pointed).toContainText("DETT");
  await app.press("Change DETT to DET");
  await expect(app.page.locator("#grammar-badge")).toHaveText("no findings");
});

test("a syntax error leaves the last results in sight", async ({ running: app }) => {
  await app.show(EXERCISE);
  await app.append(app.grammar, "V[NUM=sg -> 'rit'");
  await expect(app.page.locator("#grammar-badge")).toHaveText("1 error");
  await expect(app.message).toContainText("The grammar has a mistake");
  await expect(app.score).toHaveText("waits for the grammar");
  await expect(app.drawing.locator(".word")).toHaveText(["le", "chat", "dort"]);
  await app.page.keyboard.press("ControlOrMeta+z");
  await expect(app.message).toBeEmpty();
  await expect(app.score).toHaveText("2 passed, 2 failed");
});

test("the lines of the suite pass and fail as one types", async ({ running: app }) => {
  await app.show(EXERCISE);
  const marks = app.page.locator(".verdict");
  await expect(marks).toHaveText(["✓", "✗", "✗", "✓"]);
  await app.append(app.grammar, "N[NUM=pl] -> 'chats'");
  await expect(marks).toHaveText(["✓", "✓", "✗", "✓"]);
  await app.append(app.suite, "2: le chat dort");
  await expect(app.suite.locator(".remark")).toHaveText([
    "expected no reading, got 1",
    "expected 2 readings, got 1",
  ]);
  await expect(app.score).toHaveText("3 passed, 2 failed");
});

test("a line of the suite leads to its explanation", async ({ running: app }) => {
  await app.show(EXERCISE);
  await app.page.locator(".verdict.failed").first().click();
  await expect(app.drawing.getByText('"les" and "chats" do not agree in NUM.')).toBeVisible();
  await app.suite.getByText("expected no reading").click();
  await expect(app.sentence).toHaveValue("*le chats dort");
  await app.suite.press("ControlOrMeta+Home");
  await app.suite.press("ControlOrMeta+Enter");
  await expect(app.sentence).toHaveValue("le chat dort");
  await app.press("Next failure");
  await expect(app.sentence).toHaveValue("les chats dorment");
});

test("a repair is a diff, which one click applies and another undoes", async ({ running: app }) => {
  await app.show({ ...EXERCISE, view: "repair" });
  const apply = app.drawing.getByRole("button", { name: /^Apply/ }).first();
  await expect(app.drawing.locator("tbody.bad").first()).toContainText("N[NUM=sg] -> 'chats'");
  await expect(app.drawing.locator("tbody.good").first()).toContainText("N[NUM=pl] -> 'chats'");
  await apply.click();
  await expect(app.pointed).toHaveText("N[NUM=pl] -> 'chats'");
  await expect(app.score).toHaveText("4 passed, 0 failed");
  await app.press("Undo");
  await expect(app.score).toHaveText("2 passed, 2 failed");

  await apply.click();
  await expect(app.score).toHaveText("4 passed, 0 failed");
  await app.page.keyboard.press("ControlOrMeta+z");
  await expect(app.notice).toBeEmpty();
  expect((await app.download("Save the grammar")).buffer.toString()).toBe(FRENCH);
});

test("an edit withdraws the repairs that no longer fit", async ({ running: app }) => {
  await app.show({ ...EXERCISE, view: "repair" });
  await app.append(app.grammar, "# a note");
  await expect(app.page.locator("#result iframe")).toHaveCount(0);
  await app.press("Search for repairs");
  await expect(app.drawing.getByText("Of 4 sentences, 2 fail.")).toBeVisible();
});

test("new findings do not cover the line with the cursor", async ({ running: app }) => {
  await app.show({ files: [{ name: "g.cfg", text: "S -> 'a'" + "\n".repeat(60) }] });
  await app.append(app.grammar, "S -> ONE TWO THREE ");
  await expect(app.page.locator("#findings li")).toHaveCount(3);
  await expect(app.grammar.locator(".cm-line").last()).toBeInViewport({ ratio: 0.5 });
});
