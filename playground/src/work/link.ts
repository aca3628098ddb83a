/**
 * Links. All is in the part after "#", which a browser never sends to a server:
 *
 *     #work=…                  the work as JSON, in gzip, in base64url
 *     #example=NAME            a bundled grammar, perhaps with sentence, view and strategy
 */

import { fromBase64, toBase64 } from "./base64.ts";
import { loadExample } from "./examples.ts";
import { toWork, type Work } from "./work.ts";

const MOST_BYTES = 5_000_000;

class TooLargeError extends Error {
  override message = `A link can carry at most ${MOST_BYTES / 1e6} MB of text.`;
}

export async function linkTo(work: Work): Promise<string> {
  const json = new Blob([JSON.stringify(work)]);
  if (json.size > MOST_BYTES) throw new TooLargeError();
  const packed = new Response(json.stream().pipeThrough(new CompressionStream("gzip")));
  const code = toBase64(new Uint8Array(await packed.arrayBuffer()));
  const address = new URL(location.href);
  address.hash = `work=${code.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  return address.href;
}

/** Return the work that `hash` carries, or undefined if it is no link of ours. */
export async function workInLink(hash: string): Promise<Work | undefined> {
  const fields = new URLSearchParams(hash.slice(1));
  const [code, example] = [fields.get("work"), fields.get("example")];
  if (code !== null) return unpack(code);
  if (example === null) return undefined;
  const work = await loadExample(example);
  const sentence = fields.get("sentence") ?? work.sentence;
  return toWork({ ...work, sentence, view: fields.get("view"), strategy: fields.get("strategy") });
}

async function unpack(code: string): Promise<Work> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new TooLargeError();
      output.enqueue(chunk);
    },
  });
  try {
    const packed = new Blob([fromBase64(code.replaceAll("-", "+").replaceAll("_", "/"))]);
    // gzip has a checksum, so a link that was cut or changed fails here.
    const json = packed.stream().pipeThrough(new DecompressionStream("gzip")).pipeThrough(limit);
    return toWork(await new Response(json).json());
  } catch (cause) {
    if (size > MOST_BYTES) throw new TooLargeError();
    throw new Error("This link is damaged. Perhaps a part of it was cut off.", { cause });
  }
}
