/** Completions from Python, while one types and on Ctrl+Space. */

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import type { Offer } from "../python/protocol.ts";

/** Is given the text before the cursor. */
export type OfferSource = (before: string, signal: AbortSignal) => Promise<Offer[]>;

const BEGUN_NAME = /[\p{L}\p{M}\p{N}_%?@=[]$/u;

export function completion(offersFor: OfferSource): Extension {
  async function source(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(BEGUN_NAME)) return null;
    const request = new AbortController();
    context.addEventListener("abort", () => request.abort(), { onDocChange: true });
    const offers = await offersFor(context.state.sliceDoc(0, context.pos), request.signal);
    if (!offers[0]) return null;
    const { from, to } = offers[0];
    // After a whole name, Enter should begin a new line.
    const typed = context.state.sliceDoc(from, to);
    if (!context.explicit && offers.some((offer) => offer.text === typed)) return null;
    const options = offers.map(({ text, kind, detail }) => ({ label: text, type: kind, detail }));
    return { from, to, options, filter: false };
  }

  return [
    autocompletion({
      override: [source],
      icons: false,
      optionClass: (option) => `is-${option.type ?? ""}`,
    }),
    keymap.of([{ key: "Tab", run: acceptCompletion }]), // only while the list is open
  ];
}
