/** What a user works on. Storage and links both hold this. */

export const VIEWS = ["trees", "explanation", "trace", "repair"] as const;
export type View = (typeof VIEWS)[number];

export interface GrammarFile {
  name: string;
  text: string;
}

/** The main file first, and then the files that it includes. */
export type GrammarFiles = [GrammarFile, ...GrammarFile[]];

export interface Work {
  files: GrammarFiles;
  suite: string;
  sentence: string;
  view: View;
  strategy: string;
}

const DEFAULT_STRATEGY = "earley-textbook";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/** Whether `name` is a path that stays inside its folder, as it must in a saved archive. */
function isFileName(name: string): boolean {
  const parts = name.split("/");
  return !/[\\\p{Cc}]/u.test(name) && parts.every((part) => !["", ".", ".."].includes(part));
}

function toFile(value: unknown): GrammarFile {
  if (!isRecord(value) || typeof value.name !== "string" || typeof value.text !== "string") {
    throw new Error("a file needs a name and a text");
  }
  if (!isFileName(value.name)) throw new Error(`"${value.name}" is not a name for a file`);
  return { name: value.name, text: value.text };
}

/** Check data from outside, and fill in what it leaves out. Throws if it is no work. */
export function toWork(value: unknown): Work {
  if (!isRecord(value) || !Array.isArray(value.files)) throw new Error("there is no grammar");
  const [main, ...others] = value.files.map(toFile);
  if (!main) throw new Error("there is no grammar");
  const files: GrammarFiles = [main, ...others];
  if (new Set(files.map((file) => file.name)).size < files.length) {
    throw new Error("two files have the same name");
  }
  const { suite = "", sentence = "" } = value;
  if (typeof suite !== "string" || typeof sentence !== "string") {
    throw new Error("the suite and the sentence must be text");
  }
  const strategies = Object.values(MANIFEST.strategies).flat();
  return {
    files,
    suite,
    sentence,
    view: VIEWS.find((view) => view === value.view) ?? "trees",
    strategy: strategies.find((name) => name === value.strategy) ?? DEFAULT_STRATEGY,
  };
}

export function suiteName(files: GrammarFiles): string {
  return `${files[0].name}.suite`;
}
