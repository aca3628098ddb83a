/** The bundled grammars. The build writes a file for each. */

import { toWork, type Work } from "./work.ts";

export const HOMEWORK = "imperative-naive";

export async function loadExample(name: string): Promise<Work> {
  const example = MANIFEST.examples.find((each) => each.name === name);
  if (!example) throw new Error(`There is no example "${name}".`);
  try {
    const response = await fetch(example.path);
    return toWork(await response.json());
  } catch (cause) {
    throw new Error(`The example ${name} could not be loaded. Check your connection.`, { cause });
  }
}

/** A grammar to start from. */
export function newWork(): Work {
  return toWork({
    files: [{ name: "grammar.fcfg", text: "%start S\n\nS -> 'hello' N\nN -> 'world'\n" }],
    suite: "# One sentence a line. A star marks a bad one.\nhello world\n*world hello\n",
    sentence: "hello world",
  });
}
