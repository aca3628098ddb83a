"""One ranking over clashes and corrections, so that the simplest cause comes first."""

import math
from dataclasses import replace

from earley.diagnosis.data import Correction, Diagnosis, Explanation

MOST_CLASHES = 3  # an analysis with more is not shown unasked

# The costs, on the scale of `corrections.costs`.
_EXPLANATION = 1.8  # with its first clash, it comes after a move or a missing function word
_PER_CLASH = 1.0  # each clash is one more mistake
_FAR_BEHIND = 1.0  # its other words are not offered if some correction is so much cheaper


def ranked_causes(diagnosis: Diagnosis) -> list[Explanation | Correction]:
    """Return what to tell the user, best first. Each of the two kinds keeps its own order.

    An explanation stands for the corrections that remove its clashes, and costs as much as they do.
    """
    mismatch = diagnosis.start_mismatch
    has_other_cause = diagnosis.unknown_words or (mismatch and mismatch.is_implicit)
    corrections = [] if has_other_cause else diagnosis.corrections
    least = min((correction.cost for correction in corrections), default=0)
    ranked: list[tuple[float, Explanation | Correction]] = []
    told: list[Correction] = []
    cost = math.inf
    for explanation in reversed(diagnosis.explanations):  # none costs more than a later one
        if len(explanation.clashes) > MOST_CLASHES and not diagnosis.is_in_full:
            continue
        own = [each for each in corrections if _removes_clashes(each, explanation)]
        own_cost = min((each.cost for each in own), default=math.inf)
        cost = min(cost, own_cost, _EXPLANATION + _PER_CLASH * len(explanation.clashes))
        if corrections and own_cost > least + _FAR_BEHIND:
            ranked.insert(0, (cost, replace(explanation, replacements=())))
        else:
            ranked.insert(0, (cost, explanation))
        told += own
    for correction in corrections:  # the cheapest is first
        if correction not in told and not any(_includes(each, correction) for each in told):
            ranked.append((correction.cost, correction))
            told.append(correction)
    return [cause for _, cause in sorted(ranked, key=lambda pair: pair[0])]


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
