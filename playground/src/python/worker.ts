/** Runs Python, away from the page. Its first message is the runtime, and all others are requests. */

import { loadPyodide, type Lockfile } from "pyodide";
import type { Runtime } from "./download.ts";
import { ENVIRONMENT, install, type Answerer } from "./install.ts";

export type WorkerMessage =
  | { kind: "ready" }
  | { kind: "progress"; share: number }
  | { kind: "answer"; json: string }
  | { kind: "crash"; message: string };

const NO_WEBASSEMBLY =
  "This browser cannot run the WebAssembly that Python needs. Try a newer one.";

type Settings = NonNullable<Parameters<typeof loadPyodide>[0]>;

function send(message: WorkerMessage): void {
  postMessage(message);
}

function crash(error: unknown): void {
  send({ kind: "crash", message: error instanceof Error ? error.message : String(error) });
}

async function start({ script, wasm, library, archives }: Runtime): Promise<Answerer> {
  if (typeof WebAssembly !== "object") throw new Error(NO_WEBASSEMBLY);
  // If the browser cannot start the interpreter, Pyodide only logs that, and waits for ever.
  const instantiate = WebAssembly.instantiateStreaming.bind(WebAssembly);
  WebAssembly.instantiateStreaming = (...parameters) =>
    instantiate(...parameters).catch((error: unknown) => {
      crash(`${NO_WEBASSEMBLY} (${String(error)})`);
      throw error;
    });
  // Pyodide asks for two files, and the page has downloaded both. No request leaves the worker.
  globalThis.fetch = (address) => {
    const path = address instanceof Request ? address.url : String(address);
    const headers = { "Content-Type": "application/wasm" };
    const isWasm = path.endsWith(".wasm");
    return Promise.resolve(isWasm ? new Response(wasm, { headers }) : new Response(library));
  };
  const module = (await import(/* @vite-ignore */ script)) as {
    default: Settings["createPyodideModule"];
  };
  const pyodide = await loadPyodide({
    createPyodideModule: module.default,
    indexURL: new URL(".", location.href).href,
    lockFileContents: { info: MANIFEST.pyodide, packages: {} } as Lockfile,
    env: ENVIRONMENT,
    jsglobals: {},
  });
  return install(pyodide, archives);
}

function serve(answer: Answerer): void {
  onmessage = ({ data }: MessageEvent<string>) => {
    try {
      send({ kind: "answer", json: answer(data, (share) => send({ kind: "progress", share })) });
    } catch (error) {
      crash(error);
    }
  };
  send({ kind: "ready" });
}

onmessage = ({ data }: MessageEvent<Runtime>) => {
  start(data).then(serve, crash);
};
