"""One ranking over clashes and corrections, so that the simplest account comes first."""

from dataclasses import replace
from itertools import accumulate

from earley.diagnosis.data import Correction, Diagnosis, Explanation

MOST_CLASHES = 3
"""An analysis with more is not shown unasked."""
_BASE, _PER_CLASH, _FAR_BEHIND = 1.8, 1.0, 1.0


def ranked_causes(diagnosis: Diagnosis) -> list[Explanation | Correction]:
    """Return what to tell the user, best first. Costs are those of the corrections.

    An explanation stands for the corrections that remove its clashes, and costs as much as they do.
    """
    mismatch = diagnosis.start_mismatch
    has_other_cause = diagnosis.unknown_words or (mismatch and mismatch.is_implicit)
    corrections = [] if has_other_cause else diagnosis.corrections
    explanations = [
        e for e in diagnosis.explanations if diagnosis.is_in_full or len(e.clashes) <= MOST_CLASHES
    ]
    least = min((correction.cost for correction in corrections), default=0)
    told: list[Correction] = []
    costs, shown = [], []
    for explanation in explanations:
        own = [each for each in corrections if _removes_clashes(each, explanation)]
        cost = min([_BASE + _PER_CLASH * len(explanation.clashes), *(each.cost for each in own)])
        is_advice_poor = corrections and all(each.cost > least + _FAR_BEHIND for each in own)
        shown.append(replace(explanation, replacements=()) if is_advice_poor else explanation)
        costs.append(cost)
        told += own
    # Both lists keep their order.
    ranked: list[tuple[float, Explanation | Correction]] = []
    ranked += zip(reversed(list(accumulate(reversed(costs), min))), shown, strict=True)
    others: list[Correction] = []
    for correction in corrections:
        if correction not in told and not any(
            _includes(each, correction) for each in told + others
        ):
            others.append(correction)
    ranked += zip(accumulate((each.cost for each in others), max), others, strict=True)
    return [account for _, account in sorted(ranked, key=lambda pair: pair[0])]


def _removes_clashes(correction: Correction, explanation: Explanation) -> bool:
    change = correction.changes[0]
    return correction.kind == "replace" and any(
        position == change.span[0] and not set(words).isdisjoint(change.words)
        for position, words in explanation.replacements
    )


def _includes(correction: Correction, other: Correction) -> bool:
    """Return whether `other` only takes another of the words that `correction` names."""
    ours, theirs = correction.changes[0], other.changes[0]
    is_alike = correction.kind == other.kind == "replace" and ours.span == theirs.span
    return is_alike and theirs.words[0] in ours.words
