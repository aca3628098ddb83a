"""Describes a correction: what has changed, and which rule the corrected sentence needs."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from earley.diagnosis.corrections.costs import RatedEdit
from earley.diagnosis.corrections.edits import WordEdit
from earley.diagnosis.corrections.search import Corrected
from earley.diagnosis.data import Correction, NamedSpan, Place, WordChange
from earley.parsing.trees import Application

_GROWTH = {"insert": 1, "delete": -1}


def described(
    corrected: Corrected,
    derivation: Sequence[Application],
    old_starts: Sequence[int],
    old_phrases: Sequence[NamedSpan],
) -> Correction:
    """`derivation` is a reading of `corrected`, and `old_phrases` those of the rejected words.

    Both count words, of which some have several tokens. `old_starts` has the token at which each
    rejected word begins.
    """
    edits = [each.edit for each in corrected.edits]
    starts = list(accumulate((len(word.text.split()) for word in corrected.words), initial=0))
    around = list(_around(edits, derivation))
    known = set(old_phrases)
    node, (first, last) = next(
        (each for each in around if NamedSpan(each[0].rule.name, each[1]) not in known), around[0]
    )
    # Of two edits, only the first words were confirmed together.
    rated = [e._replace(words=e.words[:1]) if edits[1:] else e for e in corrected.edits]
    shifts = accumulate((_GROWTH.get(edit.kind, 0) for edit in edits), initial=0)
    return Correction(
        tuple(token for word in corrected.words for token in word.text.split()),
        tuple(_change(e, n, derivation, old_starts) for e, n in zip(rated, shifts, strict=False)),
        corrected.cost,
        Place.of(node.rule),
        NamedSpan(node.rule.name, (starts[node.start], starts[node.end])),
        (old_starts[first], old_starts[last]),
    )


def _around(
    edits: Sequence[WordEdit], derivation: Sequence[Application]
) -> Iterator[tuple[Application, tuple[int, int]]]:
    """Yield the phrases that contain all `edits`, lowest first, each with its span before them."""
    growth = sum(_GROWTH.get(edit.kind, 0) for edit in edits)
    start, stop = edits[0].start, max(edit.stop for edit in edits) + growth
    for node in reversed(derivation):
        old_span = node.start, node.end - growth
        has_more = node.end - node.start > 1 and old_span[0] < old_span[1]
        if (has_more and node.start <= start and stop <= node.end) or node is derivation[0]:
            yield node, old_span


def _change(
    rated: RatedEdit, shift: int, derivation: Sequence[Application], starts: Sequence[int]
) -> WordChange:
    """`shift` is the number of words that earlier edits have added."""
    kind, start, stop, _, middle, _ = rated.edit
    if kind != "move":
        entries = (n.rule.name for n in derivation if n.rule.word and n.start == start + shift)
        category = next(entries, "") if rated.words else ""
        return WordChange(kind, (starts[start], starts[stop]), rated.words, category)

    def size_and_depth(length: int, new_start: int) -> tuple[int, int]:
        return length, sum(node.start <= new_start + shift < node.end for node in derivation)

    # Of two parts that change places, the shorter one is said to move, or else the head.
    if size_and_depth(stop - middle, start) <= size_and_depth(
        middle - start, start + stop - middle
    ):
        return WordChange(kind, (starts[middle], starts[stop]), target=starts[start])
    return WordChange(kind, (starts[start], starts[middle]), target=starts[stop])
