/** Serves `dist/` as a plain static host would, below a path, and finds the browser. */

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { LaunchOptions } from "@playwright/test";

const DIST = fileURLToPath(new URL("../dist", import.meta.url));
const PATH = "/course/playground/";
/** Like some hosts, this one knows no type for WebAssembly. */
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export interface Site {
  url: string;
  close: () => void;
}

export async function serveSite(): Promise<Site> {
  if (!existsSync(DIST)) throw new Error("There is no dist/. Run: npm run build");
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url ?? "/", "http://localhost");
    const name = pathname.startsWith(PATH) ? pathname.slice(PATH.length) || "index.html" : "none";
    readFile(join(DIST, name)).then(
      (content) => {
        response.setHeader("Content-Type", TYPES[extname(name)] ?? "application/octet-stream");
        response.end(content);
      },
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}${PATH}`, close: () => void server.close() };
}

/** The browser is the one that CHROMIUM names, or else the first on the PATH. */
export function launchOptions(): LaunchOptions {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  const executablePath = process.env.CHROMIUM ?? found;
  if (!executablePath) throw new Error("There is no chromium on the PATH. Set CHROMIUM.");
  return { executablePath, args: ["--disable-gpu", "--disable-quic", "--disable-lcd-text"] };
}
