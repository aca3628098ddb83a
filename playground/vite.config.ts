import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { defineConfig, type Plugin } from "vite";

function read(path: string): string {
  return readFileSync(new URL(path, import.meta.url), "utf-8");
}

/**
 * Forbids requests to other hosts, and every script but ours.
 * The drawings have one inline script, which is allowed by its hash.
 */
function contentSecurityPolicy(): Plugin {
  const script = "\n" + read("../earley/render/formats/page.js").replaceAll("\r\n", "\n");
  const hash = createHash("sha256").update(script).digest("base64");
  const content = [
    "default-src 'self'",
    `script-src 'self' 'wasm-unsafe-eval' 'sha256-${hash}'`,
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  return {
    name: "content-security-policy",
    transformIndexHtml: (html) =>
      html.replace(
        "<!-- policy -->",
        `<meta http-equiv="Content-Security-Policy" content="${content}" />`,
      ),
  };
}

export default defineConfig({
  base: "./", // so that the page works below any path
  publicDir: "generated/public",
  define: { MANIFEST: read("generated/manifest.json") },
  plugins: [contentSecurityPolicy()],
  // Pyodide imports Node's modules only when it runs in Node.
  worker: { format: "es", rolldownOptions: { external: [/^node:/, "ws"] } },
  build: { license: { fileName: "licenses.md" }, chunkSizeWarningLimit: 1500 },
});
