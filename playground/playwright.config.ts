import { defineConfig } from "@playwright/test";
import { launchOptions } from "./tests/site.ts";

export default defineConfig({
  testDir: "tests",
  timeout: 180_000,
  workers: 1,
  forbidOnly: true,
  reporter: "list",
  use: {
    actionTimeout: 60_000,
    launchOptions: launchOptions(),
    viewport: { width: 1366, height: 768 },
  },
});
