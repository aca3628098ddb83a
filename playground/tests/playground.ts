/** The page as a user sees it. The tests, the benchmark and the picture all drive it by this. */

import { readFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { expect as expectSoon, type FrameLocator, type Locator, type Page } from "@playwright/test";
import type { Work } from "../src/work/work.ts";

/** To start Python can take long on a busy machine. */
export const expect = expectSoon.configure({ timeout: 60_000 });

export function hashFor(work: Partial<Work>): string {
  return `#work=${gzipSync(JSON.stringify(work)).toString("base64url")}`;
}

export class Playground {
  readonly grammar: Locator;
  readonly suite: Locator;
  readonly sentence: Locator;
  readonly score: Locator;
  readonly notice: Locator;
  readonly message: Locator;
  readonly drawing: FrameLocator;
  /** The lines of the grammar that a click has led to. */
  readonly pointed: Locator;

  constructor(
    readonly page: Page,
    readonly url: string,
  ) {
    this.grammar = page.getByRole("textbox", { name: "Grammar" });
    this.suite = page.getByRole("textbox", { name: "Suite" });
    this.sentence = page.getByRole("textbox", { name: "Sentence" });
    this.score = page.locator("#suite-badge");
    this.notice = page.locator("#notice");
    this.message = page.locator("#result-message");
    this.drawing = page.frameLocator("#result iframe:not(.coming)");
    this.pointed = page.locator("#grammar .pointed");
  }

  async visit(hash = ""): Promise<void> {
    await this.page.goto(this.url + hash);
    await this.shown();
  }

  /** Open `work` by a link, and wait for its results. */
  async show(work: Partial<Work>): Promise<void> {
    await this.visit(hashFor(work));
    await this.settled();
  }

  async reload(): Promise<void> {
    await this.page.reload();
    await this.shown();
  }

  /** Wait until the editors have their texts. Python may still be loading. */
  async shown(): Promise<void> {
    await expect(this.page.locator("body:not([inert])")).toBeVisible();
    await this.page.waitForFunction(() => location.hash === "");
  }

  /** Wait until all results are there. */
  async settled(): Promise<void> {
    await expect(
      this.page.locator("body[data-python=idle]:not(:has([aria-busy=true]))"),
    ).toBeVisible();
  }

  async press(name: string | RegExp): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).click();
  }

  async openExample(name: string): Promise<void> {
    await this.press("Examples");
    await this.page.getByRole("dialog").getByText(name, { exact: true }).click();
    await expect(this.page).toHaveTitle(new RegExp(`^${name}\\.`));
  }

  async view(name: "Trees" | "Explanation" | "Trace" | "Repair"): Promise<void> {
    await this.page.getByRole("tab", { name }).click();
  }

  /** Press the button `name`, and return the file that the browser saves. */
  async download(name: string): Promise<{ name: string; buffer: Buffer }> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.press(name)]);
    return { name: file.suggestedFilename(), buffer: await readFile(await file.path()) };
  }

  async upload(...files: { name: string; buffer: Buffer }[]): Promise<void> {
    const [chooser] = await Promise.all([
      this.page.waitForEvent("filechooser"),
      this.press("Open files"),
    ]);
    await chooser.setFiles(files.map((file) => ({ ...file, mimeType: "text/plain" })));
  }

  /** Open the list of saved work, and return its items, the newest first. */
  async savedWork(): Promise<Locator> {
    await this.press("My work");
    return this.page.locator("#saved .choice");
  }

  /** Add text at the end of an editor, as if it were pasted. */
  async append(editor: Locator, text: string): Promise<void> {
    await editor.press("ControlOrMeta+End");
    await this.page.keyboard.insertText(text);
  }
}
