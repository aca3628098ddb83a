import { EXERCISE, test } from "./fixtures.ts";
import { expect } from "./playground.ts";

test("the keyboard leads through the editors into the drawing", async ({ running: app }) => {
  const { keyboard } = app.page;
  await app.show(EXERCISE);
  await app.grammar.focus();
  const stops = [
    app.page.getByRole("separator", { name: "Height of the grammar" }),
    app.page.getByRole("button", { name: "Next failure" }),
    app.page.getByRole("button", { name: "Save the suite" }),
    app.suite,
    app.page.getByRole("separator", { name: "Width of the editors" }),
    app.sentence,
    app.page.getByRole("tab", { name: "Trees" }),
  ];
  for (const stop of stops) {
    await keyboard.press("Tab");
    await expect(stop).toBeFocused();
  }
  await keyboard.press("ArrowRight");
  await expect(app.drawing.getByText("put a * before it")).toBeVisible();
  await keyboard.press("Tab");
  await keyboard.press("Tab");
  await expect(app.drawing.getByRole("link").first()).toBeFocused();
  await keyboard.press("Enter");
  await expect(app.pointed).toHaveText("S -> NP[NUM=?n] V[NUM=?n]");
});

test("the arrow keys move the bar between the panels", async ({ plain: app }) => {
  await app.visit();
  const width = () => app.grammar.evaluate((editor) => editor.clientWidth);
  const before = await width();
  await app.page.getByRole("separator", { name: "Width of the editors" }).press("ArrowLeft");
  expect(await width()).toBeLessThan(before);
});

test("on a narrow screen, nothing sticks out sideways", async ({ running: app }) => {
  await app.page.setViewportSize({ width: 320, height: 640 });
  await app.show({ ...EXERCISE, view: "trace" });
  const outside = await app.page
    .locator("button:visible, input:visible, select:visible, iframe, .cm-editor")
    .evaluateAll((all) => all.filter((it) => it.getBoundingClientRect().right > 320).length);
  expect(outside).toBe(0);
  await app.view("Trees");
  await app.settled();
  await app.drawing.getByText("DET", { exact: true }).click();
  await expect(app.pointed).toBeInViewport();
  await app.page.setViewportSize({ width: 1366, height: 768 });
});

test("on a small phone, the header's buttons share a line", async ({ plain: app }) => {
  await app.page.setViewportSize({ width: 360, height: 640 });
  await app.visit();
  const tops = await app.page
    .locator(".top nav button")
    .evaluateAll((all) => all.map((it) => it.getBoundingClientRect().top));
  expect(new Set(tops).size).toBe(1);
});

test("the page and its drawings follow light and dark", async ({ running: app }) => {
  await app.show(EXERCISE);
  const backgrounds = { dark: "rgb(24, 29, 39)", light: "rgb(255, 255, 255)" };
  for (const colorScheme of ["dark", "light"] as const) {
    await app.page.emulateMedia({ colorScheme });
    for (const part of [app.page.locator("#grammar .cm-gutters"), app.drawing.locator("html")]) {
      await expect(part).toHaveCSS("background-color", backgrounds[colorScheme]);
    }
  }
});
