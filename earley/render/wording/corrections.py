"""A correction in words: what to change in a sentence, and why it parses then."""

from collections.abc import Sequence

from earley.diagnosis.data import Correction, WordChange
from earley.render.wording.phrases import listing, quoted, words_of

_FEW_WORDS = 3  # if more words would do, their category is named instead


def what_to_change(correction: Correction, tokens: Sequence[str]) -> str:
    """Return one plain sentence for each change."""
    return " ".join(_change(change, tokens) for change in correction.changes)


def _change(change: WordChange, tokens: Sequence[str]) -> str:
    start, _ = change.span
    old = quoted(words_of(change.span, tokens))
    if change.kind == "delete":
        return f"{old} is one word too many." if old != '","' else "This comma is one too many."
    if change.kind == "move":
        if change.target < start:
            return f"{old} belongs before {quoted(tokens[change.target])}."
        return f"{old} belongs after {quoted(tokens[change.target - 1])}."
    is_few = len(change.words) <= _FEW_WORDS or not change.category
    few = listing(map(quoted, change.words[:_FEW_WORDS]), "or") if is_few else ""
    some = f"of the category {change.category}, such as {quoted(change.words[0])}"
    if change.kind == "replace":
        return f"{old} should be {few}." if few else f"{old} does not fit here. Try a word {some}."
    where = f"after {quoted(tokens[start - 1])}" if start else "at the beginning"
    if change.words == (",",):
        return f"A comma is missing {where}."
    if not change.category:
        return f"{few} is missing {where}."
    if few:
        return f"{few} is missing {where} (category {change.category})."
    return f"A word is missing {where}: one {some}."


def changed_positions(correction: Correction, length: int) -> list[int]:
    """Return the tokens to mark. An insertion marks its two neighbours."""
    positions: set[int] = set()
    for change in correction.changes:
        start, stop = change.span
        positions.update(range(start, stop) if start < stop else (start - 1, start))
    return sorted(at for at in positions if 0 <= at < length)


def old_phrase(correction: Correction, tokens: Sequence[str]) -> str:
    """Return what stopped the sentence before the correction."""
    words = quoted(words_of(correction.old_span, tokens))
    return f"No rule makes {words} a fitting {correction.phrase.category}."


def new_phrase(correction: Correction) -> str:
    """Return the words that lead up to the rule which the corrected sentence uses."""
    words = quoted(words_of(correction.phrase.span, correction.tokens))
    return f"The new {correction.phrase.category} {words} is made by"
