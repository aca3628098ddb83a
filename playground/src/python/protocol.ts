/** What the page asks `earley/apps/playground/server.py`. Offsets count UTF-16 units, and lines from 1. */

import type { GrammarFile } from "../work/work.ts";

export interface Span {
  from: number;
  to: number;
}

export interface Change extends Span {
  file: string;
  insert: string;
}

export interface Fix {
  title: string;
  changes: Change[];
}

export interface Finding extends Span {
  file: string;
  line: number;
  severity: "error" | "warning";
  message: string;
  hint: string;
  fixes: Fix[];
}

export interface Verdict {
  line: number;
  passed: boolean;
  /** Why the line fails; or a warning, or "". */
  message: string;
  /** What to type to have it explained; null if the line cannot be read. */
  sentence: string | null;
}

export interface Offer extends Span {
  text: string;
  kind: string;
  detail: string;
}

export interface Upload {
  name: string;
  base64: string;
}

export type Highlight = [from: number, to: number, kind: string];

/** The text in an editor: one of the grammar's files, or the suite. */
export type Subject = { file: string } | { suite: string };

/** For each kind of request, its fields and its answer. Each also carries the grammar's files. */
export interface Exchanges {
  completions: [Subject & { before: string }, { completions: Offer[] }];
  highlights: [Subject, { highlights: Highlight[] }];
  open: [
    { uploads: Upload[]; suite: string },
    { files: GrammarFile[]; suite: string; sentence: string; note: string },
  ];
  findings: [{ isThorough: boolean }, { findings: Finding[]; isChecked: boolean }];
  drawing: [{ view: string; sentence: string; strategy: string }, { html: string }];
  verdicts: [
    { suite: string; start: number },
    { verdicts: Verdict[]; total: number; isDone: boolean },
  ];
  repairs: [{ suite: string }, { html: string; repairs: Change[][] }];
}

export type Kind = keyof Exchanges;
export type Fields<K extends Kind> = Exchanges[K][0];
export type Answer<K extends Kind> = Exchanges[K][1] | { error: string };
