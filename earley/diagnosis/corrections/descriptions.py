"""Describes a correction: what has changed, and which rule the corrected sentence needs."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from earley.diagnosis.corrections.costs import RatedEdit
from earley.diagnosis.corrections.lattice import WordEdit
from earley.diagnosis.data import Correction, NamedSpan, Place, WordChange
from earley.parsing.trees import Application
from grammar.rule import Word

_GROWTH = {"insert": 1, "delete": -1, "replace": 0, "move": 0}


def described(
    cost: float,
    edits: Sequence[RatedEdit],
    words: Sequence[Word],
    derivation: Sequence[Application],
    old_starts: Sequence[int],
    old_phrases: Sequence[NamedSpan],
) -> Correction:
    """`derivation` is a reading of the corrected `words`, and `old_phrases` predate `edits`.

    Both count words, of which some have several tokens. `old_starts` has the token at which each
    rejected word begins.
    """
    around = list(_phrases_around([each.edit for each in edits], derivation))
    new = [(node, span) for node, span in around if (node.rule.name, span) not in old_phrases]
    node, (first, last) = (new or around)[0]
    changes = []
    shift = 0
    for _, edit, choices in edits:
        # Of two edits, only the first words were confirmed together.
        confirmed = choices if len(edits) == 1 else choices[:1]
        changes.append(_change(edit, confirmed, shift, derivation, old_starts))
        shift += _GROWTH[edit.kind]
    starts = list(accumulate((len(word.text.split()) for word in words), initial=0))
    return Correction(
        tuple(token for word in words for token in word.text.split()),
        tuple(changes),
        cost,
        Place.of(node.rule),
        NamedSpan(node.rule.name, (starts[node.start], starts[node.end])),
        (old_starts[first], old_starts[last]),
    )


def _phrases_around(
    edits: Sequence[WordEdit], derivation: Sequence[Application]
) -> Iterator[tuple[Application, tuple[int, int]]]:
    """Yield the phrases that contain all `edits`, lowest first, each with its span before them."""
    growth = sum(_GROWTH[edit.kind] for edit in edits)
    start, stop = edits[0].start, max(edit.stop for edit in edits) + growth
    for node in reversed(derivation):
        old_span = node.start, node.end - growth
        has_more_words = node.end - node.start > max(1, growth)
        if (has_more_words and node.start <= start and stop <= node.end) or node is derivation[0]:
            yield node, old_span


def _change(
    edit: WordEdit,
    words: tuple[str, ...],
    shift: int,
    derivation: Sequence[Application],
    starts: Sequence[int],
) -> WordChange:
    """`shift` is the number of words that earlier edits have added."""
    kind, start, stop, _, middle, _ = edit
    if kind != "move":
        entries = (n.rule.name for n in derivation if n.rule.word and n.start == start + shift)
        category = next(entries, "") if words else ""
        return WordChange(kind, (starts[start], starts[stop]), words, category)

    def depth(new_start: int) -> int:
        return sum(node.start <= new_start + shift < node.end for node in derivation)

    # Of two parts that change places, the shorter one is said to move, or else the head.
    left, right = middle - start, stop - middle
    if (right, depth(start)) <= (left, depth(start + right)):
        return WordChange(kind, (starts[middle], starts[stop]), target=starts[start])
    return WordChange(kind, (starts[start], starts[middle]), target=starts[stop])
