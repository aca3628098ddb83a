/** Files on the user's computer. Saving needs no Python, so it also works while Python is busy. */

import { strToU8, zipSync } from "fflate";
import type { Upload } from "../python/protocol.ts";
import { toBase64 } from "./base64.ts";
import { suiteName, type Work } from "./work.ts";

const MOST_BYTES = 5_000_000;
const KEEP_ADDRESS_MS = 60_000;

export function saveFile(name: string, content: BlobPart): void {
  const link = document.createElement("a");
  link.download = name.slice(name.lastIndexOf("/") + 1);
  // With a type for text, a browser may add ".txt" to the name.
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_ADDRESS_MS);
}

/** Save one file as it is. Several go into a zip archive, together with the suite. */
export function saveGrammar({ files, suite }: Work): void {
  const [main, ...others] = files;
  if (others.length === 0) {
    saveFile(main.name, main.text);
    return;
  }
  const all = [...files, { name: suiteName(files), text: suite }];
  const archive = zipSync(Object.fromEntries(all.map(({ name, text }) => [name, strToU8(text)])));
  saveFile(`${main.name.replace(/\.[^./]*$/, "")}.zip`, new Uint8Array(archive));
}

export function saveSuite({ files, suite }: Work): void {
  saveFile(suiteName(files), suite);
}

/** Read the bytes of `file`. Python finds its encoding. */
export async function toUpload(file: File): Promise<Upload> {
  if (file.size > MOST_BYTES) {
    throw new Error(`${file.name}: this page opens files of up to ${MOST_BYTES / 1e6} MB.`);
  }
  try {
    return { name: file.name, base64: toBase64(new Uint8Array(await file.arrayBuffer())) };
  } catch (cause) {
    throw new Error(`${file.name}: this cannot be read. Open a folder as a zip file.`, { cause });
  }
}
