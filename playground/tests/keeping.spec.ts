import { EXERCISE, test } from "./fixtures.ts";
import { expect, hashFor, Playground } from "./playground.ts";

async function otherTab(app: Playground): Promise<Playground> {
  return new Playground(await app.page.context().newPage(), app.url);
}

/** Open the homework, and make an edit that has been saved. */
async function edit(app: Playground, note: string): Promise<void> {
  await app.visit();
  await app.append(app.grammar, note);
  await expect(await app.savedWork()).not.toHaveCount(0);
  await app.page.keyboard.press("Escape");
}

test("work survives a reload, and is there in a new tab", async ({ plain: app }) => {
  await app.visit();
  await app.append(app.suite, "my sentence");
  await app.sentence.fill("lies");
  await app.view("Trace");
  await app.append(app.grammar, "# mine");
  await app.reload();
  const other = await otherTab(app);
  await other.visit();
  for (const each of [app, other]) {
    await expect(each.grammar).toContainText("# mine");
    await expect(each.suite).toContainText("my sentence");
    await expect(each.sentence).toHaveValue("lies");
    await expect(each.page.getByRole("tab", { selected: true })).toHaveText("Trace");
  }
});

test("a shared link carries grammar, suite and sentence", async ({ plain: app }) => {
  await app.visit(hashFor(EXERCISE));
  await app.append(app.grammar, "# für euch 😀");
  await app.press("Share link");
  await expect(app.page.getByRole("dialog")).toBeVisible();
  const link = await app.page.getByRole("textbox", { name: "Link" }).inputValue();
  await app.page.evaluate(() => localStorage.clear());
  const student = await otherTab(app);
  await student.visit(link.slice(app.url.length));
  await expect(student.grammar).toContainText("# für euch 😀");
  await expect(student.suite).toContainText("*le chat dorment");
  await expect(student.sentence).toHaveValue("le chat dort");
});

test("a link can name an example", async ({ plain: app }) => {
  await app.visit("#example=chomsky&sentence=das+Buch&view=trace&strategy=cky");
  await expect(app.grammar).toContainText("'Chomsky'");
  await expect(app.sentence).toHaveValue("das Buch");
  await expect(app.page.getByRole("combobox", { name: "Strategy" })).toHaveValue("cky");
});

test("a link leaves earlier work, also that on the same exercise", async ({ plain: app }) => {
  await app.visit(hashFor(EXERCISE));
  await app.append(app.grammar, "# first try");
  await app.visit(hashFor(EXERCISE));
  await expect(app.notice).toContainText("Your earlier work");
  await app.reload();
  await expect(app.grammar).toContainText("'dorment'");
  await expect(app.grammar).not.toContainText("# first try");
  await app.append(app.grammar, "# second try");
  await app.reload();
  await expect(app.grammar).toContainText("# second try");
  await (await app.savedWork()).nth(1).click();
  await expect(app.grammar).toContainText("# first try");
});

test("a link in a second tab does not change the first", async ({ plain: app }) => {
  await edit(app, "# mine");
  const other = await otherTab(app);
  await other.visit(hashFor(EXERCISE));
  await other.append(other.grammar, "# exercise");
  await expect(await other.savedWork()).toHaveCount(2);
  await app.reload();
  await expect(app.grammar).toContainText("# mine");
});

test("where two tabs edit the same work, both versions stay", async ({ plain: app }) => {
  await edit(app, "# mine");
  const other = await otherTab(app);
  await edit(other, " in two");
  await app.append(app.grammar, " in one");
  await expect(app.notice).toContainText("Another tab has changed this work");
  await (await app.savedWork()).nth(1).click();
  await expect(app.grammar).toContainText("# mine in two");
  await (await app.savedWork()).nth(0).click();
  await expect(app.grammar).toContainText("# mine in one");
});

test("a bad link says so, and the saved work opens", async ({ plain: app }) => {
  await edit(app, "# mine");
  const links = [
    [hashFor(EXERCISE).slice(0, -9), "This link is damaged"],
    ["#work=%%%", "This link is damaged"],
    [hashFor({ files: [{ name: "../g.cfg", text: "" }] }), "This link is damaged"],
    [hashFor({ ...EXERCISE, suite: "a".repeat(6_000_000) }), "at most 5 MB"],
    ["#example=<b>", 'There is no example "<b>"'],
  ] as const;
  for (const [hash, message] of links) {
    await app.page.goto("about:blank");
    await app.visit(hash);
    await expect(app.notice).toContainText(message);
    await expect(app.grammar).toContainText("# mine");
  }
});

test("with full storage, the page warns and loses nothing", async ({ plain: app }) => {
  await edit(app, "# mine");
  await app.page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size >= 1;) {
      try {
        localStorage.setItem(`other ${key++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await app.append(app.grammar, ", and more than there is room for");
  await expect(app.page.getByRole("alert")).toContainText("full or blocked");
  await app.visit(hashFor(EXERCISE));
  app.page.on("dialog", (question) => void question.accept());
  await app.reload();
  await (await app.savedWork()).first().click();
  await expect(app.grammar).toContainText("# mine, and more than there is room for");
});

test("with blocked storage, work stays while the tab is open", async ({ plain: app }) => {
  await app.page.addInitScript(() => {
    for (const name of ["localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("blocked", "SecurityError");
        },
      });
    }
  });
  await edit(app, "# mine");
  await expect(app.page.getByRole("alert")).toContainText("full or blocked");
  await app.page.goto(app.url + hashFor(EXERCISE));
  await expect(app.grammar).toContainText("'dorment'");
  await (await app.savedWork()).click();
  await expect(app.grammar).toContainText("# mine");
  const question = app.page.waitForEvent("dialog");
  await app.page.close({ runBeforeUnload: true });
  expect((await question).type()).toBe("beforeunload");
  await (await question).accept();
});

test("damaged storage is skipped, and work is deleted only on request", async ({ plain: app }) => {
  await edit(app, "# mine");
  await app.page.evaluate(() => localStorage.setItem("earley-playground/work/bad", "{"));
  await app.reload();
  const saved = await app.savedWork();
  app.page.once("dialog", (question) => void question.dismiss());
  await app.press("Delete");
  await expect(saved).toHaveCount(1);
  app.page.once("dialog", (question) => void question.accept());
  await app.press("Delete");
  await app.press("New grammar");
  await expect(app.grammar).toContainText("'hello'");
  await expect(await app.savedWork()).toHaveCount(0);
});
