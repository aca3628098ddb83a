"""The English wording of a correction, which the text format and the drawn formats share."""

from collections.abc import Sequence

from earley.diagnosis.data import Correction, NamedSpan, WordChange
from earley.render.wording.diagnoses import words_of
from earley.render.wording.phrases import listing, quoted

_FEW_WORDS = 3


def what_to_change(correction: Correction, tokens: Sequence[str]) -> str:
    """Return one plain sentence for each change."""
    return " ".join(_change(change, tokens) for change in correction.changes)


def _change(change: WordChange, tokens: Sequence[str]) -> str:
    start, _ = change.span
    old = quoted(words_of(NamedSpan("", change.span), tokens))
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
    spans = (change.span for change in correction.changes)
    marked = (range(start, stop) or range(start - 1, start + 1) for start, stop in spans)
    return sorted({at for positions in marked for at in positions if 0 <= at < length})


def corrected(correction: Correction) -> str:
    return f"Then it parses: {' '.join(correction.tokens)}"


def cause(correction: Correction, tokens: Sequence[str]) -> list[str]:
    """Return what stopped the sentence before, and the words that introduce the rule."""
    name = correction.phrase.category
    old = quoted(words_of(NamedSpan(name, correction.old_span), tokens))
    new = quoted(words_of(correction.phrase, correction.tokens))
    return [f"No rule makes {old} a fitting {name}.", f"The new {name} {new} is made by"]
