"""The last step of the search: confirms each repair on the whole grammar, and compares them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from earley.authoring.comparison.comparer import Comparer, Comparison
from earley.authoring.repairs.data import Reason, Repair, Witness
from earley.authoring.repairs.trial import Trial
from earley.authoring.repairs.version import LARGE_GRAMMAR
from fstruct import EarleyError
from grammar import Case
from grammar.notation.editing.changes import Texts, edits_between
from grammar.notation.editing.preview import Preview

_WITNESS_LENGTH = 8  # two repairs are compared on sentences of up to this length
_COMPARISONS = 15  # so many comparisons share the budget of one `compare`


def confirmed_repairs(
    found: Iterable[tuple[Texts, Sequence[Reason]]], original: Trial, cases: Sequence[Case]
) -> Iterator[Repair]:
    """Read each of `found` as a whole grammar, and yield it if all `cases` pass.

    One that accepts the same sentences as an earlier one is left out. That cannot be told in a
    large grammar, where only sentences with the words of the suite are compared.
    """
    before, limits, exact = original.grammar, original.limits, original.exact
    small = replace(limits, max_search_steps=limits.max_search_steps // _COMPARISONS)
    is_large = len(before.rules) > LARGE_GRAMMAR
    preview = Preview(before, (case.sentence for case in cases)) if is_large else None
    may_skip = not is_large and all(case.meaning is None for case in cases)
    earlier: list[Comparer] = []
    for texts, reasons in found:
        try:
            grammar = compared = before.with_texts(texts)
        except EarleyError:
            continue
        if preview:
            compared = preview.of(texts) or grammar
        rivals = earlier[:1] if is_large else earlier
        comparisons = [rival.compare(compared, _WITNESS_LENGTH, limit=1) for rival in rivals]
        if may_skip and any(each and each.exhaustive for each in comparisons):
            continue
        if all(map(Trial(grammar, exact, limits).passes, cases)):
            witness = _shortest_difference(comparisons[0]) if comparisons else None
            edits = edits_between(before.texts, texts)
            yield Repair(edits, sorted(reasons), grammar, before.texts, witness)
            earlier.append(Comparer(compared, exact, small))


def _shortest_difference(comparison: Comparison) -> Witness | None:
    witnesses = [Witness(sentence, True) for sentence in comparison.extra]
    witnesses += [Witness(sentence, False) for sentence in comparison.missing]
    return min(witnesses, key=lambda each: len(each.sentence.split()), default=None)
