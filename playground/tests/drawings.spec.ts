import { EXERCISE, FRENCH, test } from "./fixtures.ts";
import { expect } from "./playground.ts";

test("a click on a node goes to its rule, and with Shift folds it", async ({ running: app }) => {
  await app.show(EXERCISE);
  const node = app.drawing.getByText("NP", { exact: true });
  await node.click();
  await expect(app.pointed).toHaveText("NP[NUM=?n] -> DET[NUM=?n] N[NUM=?n]");
  await expect(app.grammar).toBeFocused();
  await expect(app.drawing.locator(".word:visible")).toHaveCount(3);
  await node.click({ modifiers: ["Shift"] });
  await expect(app.drawing.locator(".word:visible")).toHaveText(["dort"]);
});

test("a clash leads to its values and to the rule where they meet", async ({ running: app }) => {
  await app.show({ ...EXERCISE, sentence: "les chats dorment", view: "explanation" });
  await app.drawing.locator("a", { hasText: "line 5" }).first().click();
  await expect(app.pointed).toHaveText("DET[NUM=pl] -> 'les'");
  await app.drawing.getByText("✗ NUM").first().click();
  await expect(app.pointed).toHaveText("NP[NUM=?n] -> DET[NUM=?n] N[NUM=?n]");
  await app.drawing.locator(".value.marked", { hasText: "sg" }).first().click();
  await expect(app.pointed).toHaveText("N[NUM=sg] -> 'chats'");
});

test("a starred sentence shows why it is accepted", async ({ running: app }) => {
  const text = FRENCH.replace("S -> NP[NUM=?n] V[NUM=?n]", "S -> NP V");
  await app.show({ files: [{ name: "french.fcfg", text }] });
  await expect(app.message).toContainText("Type a sentence");
  await app.sentence.fill("*le chat dorment");
  await app.view("Explanation");
  await expect(app.drawing.getByText("does not make NP and V share NUM")).toBeVisible();
});

test("an edit keeps the reading that was shown", async ({ running: app }) => {
  await app.show({ files: [{ name: "g.cfg", text: "S -> S S | 'a'\n" }], sentence: "a a a" });
  await app.drawing.getByRole("button", { name: "Next" }).click();
  await app.grammar.press("ControlOrMeta+Home");
  await app.grammar.press("Enter");
  await expect(app.drawing.locator(".current .place").first()).toHaveText("line 2");
  await expect(app.drawing.locator("output")).toHaveText("2 of 2");
});

test("every strategy has a trace to step through", async ({ running: app }) => {
  const text = "S -> A B\nA -> 'a'\nB -> 'b'\n";
  await app.show({ files: [{ name: "g.cfg", text }], sentence: "a b", view: "trace" });
  const chooser = app.page.getByRole("combobox", { name: "Strategy" });
  const strategies = await chooser.getByRole("option").allTextContents();
  expect(strategies).toEqual(expect.arrayContaining(["cky", "shift-reduce", "lr", "glr"]));
  for (const strategy of strategies) {
    await chooser.selectOption(strategy);
    await app.settled();
    await expect(app.drawing.locator(".title")).toContainText(`(${strategy}`);
    await app.drawing.getByRole("button", { name: "Show all" }).click();
    await expect(app.drawing.getByText("✓ Accepted")).toBeVisible();
  }
});

test("a strategy that cannot take the grammar says why", async ({ running: app }) => {
  const files = [{ name: "g.cfg", text: "S -> S 'a' | 'a'\n" }] as const;
  await app.show({ files: [...files], sentence: "a", view: "trace", strategy: "top-down" });
  await expect(app.message).toContainText("top-down would loop");
});

test("markup and code in a link stay text", async ({ running: app }) => {
  const word = "<img/src=x/onerror=top.hit=1>";
  const name = `<b onclick=top.hit=1>"g.cfg`;
  const text = `S -> '${word}' X\nX -> '</script><script>top.hit=1</script>'\nUnused -> '${word}'\n`;
  const sentence = `${word} </script><script>top.hit=1</script>`;
  const planted = { name: "json.py", text: "raise SystemExit" };
  await app.show({ files: [{ name, text }, planted], suite: `<b>${sentence}`, sentence });
  await expect(app.drawing.locator(".word").first()).toHaveText(word);
  await app.drawing.getByText("X", { exact: true }).click();
  await expect(app.pointed).toContainText("X -> '</script>");
  for (const view of ["Explanation", "Trace", "Repair"] as const) {
    await app.view(view);
    await app.settled();
    await expect(app.drawing.locator("img, b")).toHaveCount(0);
  }
  await expect(app.page.locator("main img:not(.cm-widgetBuffer), b")).toHaveCount(0);
  expect(await app.page.evaluate(() => "hit" in window)).toBe(false);
});

test("a drawing can be saved as a page of its own", async ({ running: app }) => {
  await app.show(EXERCISE);
  const { name, buffer } = await app.download("Save the drawing");
  expect(name).toBe("drawing.html");
  expect(buffer.toString()).toContain("<title>le chat dort</title>");
});
