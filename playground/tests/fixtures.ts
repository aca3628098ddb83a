/** Each test gets a page whose requests and errors are watched. */

import { test as base, type BrowserContext } from "@playwright/test";
import type { Work } from "../src/work/work.ts";
import { expect, Playground } from "./playground.ts";
import { serveSite } from "./site.ts";

/** A small grammar with one slip: line 7 makes "chats" singular. */
export const FRENCH = `%start S
S -> NP[NUM=?n] V[NUM=?n]
NP[NUM=?n] -> DET[NUM=?n] N[NUM=?n]
DET[NUM=sg] -> 'le'
DET[NUM=pl] -> 'les'
N[NUM=sg] -> 'chat'
N[NUM=sg] -> 'chats'
V[NUM=sg] -> 'dort'
V[NUM=pl] -> 'dorment'
`;

export const EXERCISE = {
  files: [{ name: "french.fcfg", text: FRENCH }],
  suite: "le chat dort\nles chats dorment\n*le chats dort\n*le chat dorment\n",
  sentence: "le chat dort",
} satisfies Partial<Work>;

/** Return a list that collects each request to another server, and each uncaught error. */
function watch(context: BrowserContext, site: string): string[] {
  const faults: string[] = [];
  context.on("request", (request) => {
    const url = request.url();
    if (!url.startsWith(site) && !/^(blob|data|about):/.test(url)) faults.push(`request: ${url}`);
  });
  context.on("weberror", (error) => faults.push(`error: ${error.error().message}`));
  context.on("console", (message) => {
    if (message.text().includes("Content Security Policy")) faults.push(message.text());
  });
  return faults;
}

interface PerTest {
  /** A page on which Python runs. The tests share it, since to start Python takes seconds. */
  running: Playground;
  /** A new page with empty storage, which has not been visited yet. */
  fresh: Playground;
  /** The same, but Python never arrives. Editors, storage and links work without it. */
  plain: Playground;
}

interface PerWorker {
  site: string;
  shared: { playground: Playground; faults: string[] };
}

export const test = base.extend<PerTest, PerWorker>({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the needs from this pattern
    async ({}, use) => {
      const site = await serveSite();
      await use(site.url);
      site.close();
    },
    { scope: "worker" },
  ],
  shared: [
    async ({ browser, site }, use) => {
      const context = await browser.newContext();
      const faults = watch(context, site);
      const playground = new Playground(await context.newPage(), site);
      await playground.visit();
      await use({ playground, faults });
      await context.close();
    },
    { scope: "worker" },
  ],
  running: async ({ shared }, use) => {
    await use(shared.playground);
    expect(shared.faults.splice(0)).toEqual([]);
  },
  fresh: async ({ page, context, site }, use) => {
    const faults = watch(context, site);
    await use(new Playground(page, site));
    expect(faults).toEqual([]);
  },
  plain: async ({ fresh, context }, use) => {
    await context.route("**/python/**", () => undefined);
    await use(fresh);
  },
});
