/** Downloads Python and our wheels. */

import type { Download } from "../manifest.ts";

export interface Runtime {
  /** The whole address of Pyodide's script. */
  script: string;
  wasm: Uint8Array<ArrayBuffer>;
  library: Uint8Array<ArrayBuffer>;
  archives: Uint8Array<ArrayBuffer>[];
}

/** `progress` is told the share of the bytes that have arrived. */
export async function downloadRuntime(progress: (share: number) => void): Promise<Runtime> {
  const files = [MANIFEST.wasm, MANIFEST.library, ...MANIFEST.archives];
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const others = new AbortController();
  let arrived = 0;
  const get = (file: Download) =>
    download(file, others.signal, (bytes) => progress((arrived += bytes) / total));
  try {
    const [wasm, library, archives] = await Promise.all([
      get(MANIFEST.wasm),
      get(MANIFEST.library),
      Promise.all(MANIFEST.archives.map(get)),
    ]);
    return { script: new URL(MANIFEST.script, location.href).href, wasm, library, archives };
  } catch (error) {
    others.abort();
    throw error;
  }
}

async function download(
  file: Download,
  signal: AbortSignal,
  count: (bytes: number) => void,
): Promise<Uint8Array<ArrayBuffer>> {
  const broken = (): never => {
    throw new Error(`The download of ${file.path} failed. Check your connection.`);
  };
  const response = await fetch(file.path, { signal }).catch(broken);
  if (!response.ok || !response.body) {
    throw new Error(`The server did not send ${file.path} (status ${response.status}).`);
  }
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      if (!signal.aborted) count(chunk.length);
      output.enqueue(chunk);
    },
  });
  const bytes = await new Response(response.body.pipeThrough(counter)).arrayBuffer().catch(broken);
  if (bytes.byteLength !== file.size) {
    throw new Error(
      `The server sent ${bytes.byteLength} bytes for ${file.path}, not ${file.size}.`,
    );
  }
  return new Uint8Array(bytes);
}
