"""The last step of the search: confirms each repair on the whole grammar, and compares them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from earley.authoring.comparison.comparer import Comparer, Comparison
from earley.authoring.repairs.data import Reason, Repair, Witness
from earley.authoring.repairs.trial import Trial
from fstruct import EarleyError
from grammar import Case
from grammar.notation.editing.changes import Texts, edits_between
from grammar.notation.editing.preview import Preview

_WITNESS_LENGTH, _WITNESS_SHARE = 8, 15
"""A comparison looks at sentences of this length, with this part of the usual budget."""
_MOST_RULES_COMPARED = 1500
"""In a larger grammar, only sentences with the words of the suite are compared."""


def confirmed_repairs(
    found: Iterable[tuple[Texts, Sequence[Reason]]], original: Trial, cases: Sequence[Case]
) -> Iterator[Repair]:
    """Read each of `found` as a whole grammar, and yield it if all `cases` pass.

    One that accepts the same sentences as an earlier one is left out.
    """
    before, limits, exact = original.parser.grammar, original.parser.limits, original.exact
    small = replace(limits, max_search_steps=limits.max_search_steps // _WITNESS_SHARE)
    is_large = len(before.rules) > _MOST_RULES_COMPARED
    preview = Preview(before, (case.sentence for case in cases)) if is_large else None
    may_skip = not is_large and all(case.meaning is None for case in cases)
    earlier: list[Comparer] = []
    for texts, reasons in found:
        try:
            grammar = before.with_texts(texts)
        except EarleyError:
            continue
        compared = (preview and preview.of(texts)) or grammar
        rivals = earlier[:1] if is_large else earlier
        comparisons = [each.compare(compared, _WITNESS_LENGTH, 1) for each in rivals]
        if may_skip and any(each and each.exhaustive for each in comparisons):
            continue
        if all(map(Trial(grammar, exact, limits, None).passes, cases)):
            witness = _shortest_difference(comparisons[0]) if comparisons else None
            yield Repair(
                edits_between(before.texts, texts), sorted(reasons), grammar, before.texts, witness
            )
            earlier.append(Comparer(compared, exact, small))


def _shortest_difference(comparison: Comparison) -> Witness | None:
    witnesses = [Witness(sentence, True) for sentence in comparison.extra]
    witnesses += [Witness(sentence, False) for sentence in comparison.missing]
    return min(witnesses, key=lambda each: len(each.sentence.split()), default=None)
