/** The first half of the build: puts Python, the wheels and the examples into `generated/`. */

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadPyodide } from "pyodide";
import type { PyProxy } from "pyodide/ffi";
import type { Download, Manifest } from "../src/manifest.ts";
import { ENVIRONMENT, install, PACKAGES, type Answerer } from "../src/python/install.ts";
import { BuildError, makeWheels } from "./wheels.ts";

const HERE = fileURLToPath(new URL("..", import.meta.url));
const GENERATED = join(HERE, "generated");

interface Catalogue {
  examples: { name: string; summary: string; work: { files: unknown; suite: string } }[];
  strategies: Manifest["strategies"];
}

function fromPyodide(name: string): Buffer {
  return readFileSync(join(HERE, "node_modules", "pyodide", name));
}

/** Add a file to the site. Its address changes with its content, so no cache has an old one. */
function publish(folder: string, name: string, content: Uint8Array): Download {
  const hash = createHash("sha256").update(content).digest("hex").slice(0, 10);
  const file = join(GENERATED, "public", folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
  return { path: `${folder}/${name}?${hash}`, size: content.length };
}

/** Ask what the page will ask. This imports the usual modules, and shows that they run. */
function rehearse(answer: Answerer, { examples }: Catalogue): void {
  const work = examples.find((example) => example.name === "imperative")?.work;
  const sentence = { kind: "drawing", sentence: "der Hund schlafen", strategy: "earley-textbook" };
  const requests = [
    { kind: "findings", isThorough: true },
    { kind: "verdicts", start: 0 },
    { ...sentence, view: "explanation" },
    { ...sentence, view: "explanation", sentence: "*der Hund schläft" },
    { ...sentence, view: "trace" },
  ];
  for (const request of requests) {
    const { error } = JSON.parse(answer(JSON.stringify({ ...work, ...request }))) as {
      error?: string;
    };
    if (error) throw new BuildError(`earley does not run in Pyodide: ${error}`);
  }
}

async function prepare(): Promise<void> {
  const { info } = JSON.parse(fromPyodide("pyodide-lock.json").toString()) as {
    info: { python: string };
  };
  rmSync(GENERATED, { recursive: true, force: true });
  mkdirSync(join(GENERATED, "wheels"), { recursive: true });
  console.log("Building the wheel, and fetching its dependencies…");
  const wheels = makeWheels(dirname(HERE), join(GENERATED, "wheels"), info.python).map((path) => ({
    name: basename(path),
    bytes: new Uint8Array(readFileSync(path)),
  }));

  console.log("Trying them in Pyodide…");
  const pyodide = await loadPyodide({ env: ENVIRONMENT });
  const answer = install(
    pyodide,
    wheels.map((wheel) => wheel.bytes),
  );
  const catalogue = JSON.parse(answer('{"kind": "catalogue"}')) as Catalogue;
  rehearse(answer, catalogue);
  pyodide.runPython(readFileSync(join(HERE, "scripts", "warm_start.py"), "utf-8"));
  const bytesOf = (code: string) => (pyodide.runPython(code) as PyProxy).toJs() as Uint8Array;

  const notice = `Pyodide ${pyodide.version} is under the Mozilla Public License 2.0, and Python \
${info.python} under the PSF License. Each wheel has its own licence inside.\n`;
  publish("python", "NOTICE.txt", Buffer.from(notice));

  const manifest: Manifest = {
    // Some hosts do not serve a file that ends in .mjs as a script.
    script: publish("python", "pyodide.asm.js", fromPyodide("pyodide.asm.mjs")).path,
    wasm: publish("python", "pyodide.asm.wasm", fromPyodide("pyodide.asm.wasm")),
    library: publish("python", "python_stdlib.zip", bytesOf("standard_library()")),
    archives: [
      ...wheels.map(({ name, bytes }) => publish("python", name, bytes)),
      publish("python", "warm-start.zip", bytesOf(`warm_start("${PACKAGES}")`)),
    ],
    pyodide: info,
    examples: catalogue.examples.map(({ name, summary, work }) => {
      const { path } = publish("examples", `${name}.json`, Buffer.from(JSON.stringify(work)));
      return { name, summary, path };
    }),
    strategies: catalogue.strategies,
  };
  writeFileSync(join(GENERATED, "manifest.json"), JSON.stringify(manifest));
}

try {
  await prepare();
} catch (error) {
  // For an uncaught error, Node would print the whole of Pyodide's source, which is one line.
  console.error(error instanceof BuildError ? error.message : error);
  process.exitCode = 1;
}
