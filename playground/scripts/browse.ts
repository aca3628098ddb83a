/** Opens the built page in Chromium, for the scripts beside this one. */

import { chromium, type BrowserContextOptions } from "@playwright/test";
import { Playground } from "../tests/playground.ts";
import { launchOptions, serveSite } from "../tests/site.ts";

export async function browse(
  options: BrowserContextOptions,
  action: (app: Playground) => Promise<void>,
): Promise<void> {
  const site = await serveSite();
  try {
    const browser = await chromium.launch(launchOptions());
    await action(new Playground(await browser.newPage(options), site.url)).finally(() =>
      browser.close(),
    );
  } finally {
    site.close();
  }
}
