/** How long to wait for the next key before Python is asked. */

import type { GrammarFile } from "../work/work.ts";

export const SHORT_PAUSE_MS = 100;
const LONG_PAUSE_MS = 1000;
const LARGE_GRAMMAR = 50_000;

/** Python needs seconds to read a large grammar, and can do nothing else meanwhile. */
export function pauseAfterEdit(files: GrammarFile[]): number {
  const characters = files.reduce((sum, file) => sum + file.text.length, 0);
  return characters > LARGE_GRAMMAR ? LONG_PAUSE_MS : SHORT_PAUSE_MS;
}
