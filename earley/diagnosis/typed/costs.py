"""Orders the nearly right analyses of a sentence, so that the likeliest mistake comes first."""

from collections.abc import Sequence

from earley.diagnosis.data import Correction
from earley.diagnosis.typed.clashes import FailedUnification, TracedDerivation
from fstruct.types.tracing import ClashSide

# The costs of corrections, on the scale of `earley.diagnosis.causes`.
OTHER_FORM = 1.5  # the same stem with another affix is the commonest correction
SAME_MEANING = 1.6  # another stem with the same predicate is a form too: "den" for "der"
MOVE = 2.6  # all words stay, but a wrong form is likelier
PER_WORD_PASSED = 0.05  # a short way is likelier
DELETION = 3.0  # a word is lost
OTHER_WORD = 3.4  # the meaning changes

# The costs of an analysis.
_CLASH = 1.0  # each clash is one more mistake
_SIDE_FROM_A_RULE = 0.4  # two words that disagree are likelier than a rule in the wrong place
_TYPE_WITH_FEATURES = 0.3  # agreement is among types without features
_RULE_WANTS_MORE = 0.05  # if the head lacks a complement, the rule is more often just the wrong one
_WHOLE_SIGN = 0.1  # a clash without a path says little
_NO_CLEAR_WORDS = 1.0  # the clashes name no word, or more than `_FEW_WORDS`
_PER_COST_OF_CORRECTION = 0.5  # an analysis is likelier if one of its words is easy to correct
_NO_CORRECTION = 5.0  # counts as that cost where there is no correction
_FAR_BEHIND = 0.9  # an analysis that costs so much more than the best is shown only on request

_FEW_WORDS = 3


def ranked(
    analyses: Sequence[TracedDerivation],
    corrections: Sequence[Correction],
    keeps_unlikely: bool,
) -> list[TracedDerivation]:
    """Return one of the analyses with the same clashes. Those that name new words come first."""
    cheapest = {each.changes[0].span[0]: each.cost for each in reversed(corrections)}

    def cost(analysis: TracedDerivation) -> float:
        corrected = [cheapest[at] for at in analysis.words if at in cheapest]
        total = sum(_cost(each, analysis) for each in analysis.failures)
        total += _PER_COST_OF_CORRECTION * min(corrected, default=_NO_CORRECTION)
        if not 0 < len(analysis.words) <= _FEW_WORDS:
            total += _NO_CLEAR_WORDS
        return total

    distinct: dict[object, TracedDerivation] = {}
    costs = {analysis: cost(analysis) for analysis in analyses}
    ordered = sorted(analyses, key=lambda each: (costs[each], len(each.derivation)))
    for analysis in ordered:
        if costs[analysis] > costs[ordered[0]] + _FAR_BEHIND and not keeps_unlikely:
            break
        types = frozenset(side.type for each in analysis.failures for side in each.clash.sides)
        distinct.setdefault((types, *analysis.words), analysis)
    named: set[int] = set()
    new: list[TracedDerivation] = []
    repeated: list[TracedDerivation] = []
    for analysis in distinct.values():
        if named.issuperset(analysis.words):
            repeated.append(analysis)
        else:
            new.append(analysis)
        if len(analysis.words) <= _FEW_WORDS:
            named.update(analysis.words)
    return new + repeated


def _cost(failure: FailedUnification, analysis: TracedDerivation) -> float:
    from_rules = [side for side in failure.clash.sides if not analysis.words_of(side)]
    cost = _CLASH + _SIDE_FROM_A_RULE * len(from_rules)
    if any(map(_has_features, from_rules)):
        cost += _RULE_WANTS_MORE
    if any(map(_has_features, failure.clash.sides)):
        cost += _TYPE_WITH_FEATURES
    if not failure.clash.path:
        cost += _WHOLE_SIGN
    return cost


def _has_features(side: ClashSide) -> bool:
    _, arcs = side.type.constraint.nodes[0]
    return bool(arcs)
