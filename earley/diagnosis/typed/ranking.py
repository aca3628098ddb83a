"""Orders the nearly right analyses of a sentence, so that the likeliest mistake comes first."""

from collections.abc import Sequence

from earley.diagnosis.data import Correction
from earley.diagnosis.typed.clashes import FailedUnification, TracedDerivation

_FEW_WORDS = 3
_FAR_BEHIND = 0.9


def ranked(
    analyses: Sequence[TracedDerivation],
    corrections: Sequence[Correction],
    keeps_unlikely: bool = False,
) -> list[TracedDerivation]:
    """Return one of the analyses with the same clashes. Those that name new words come first."""
    cheapest = {each.changes[0].span[0]: each.cost for each in reversed(corrections)}

    def cost(analysis: TracedDerivation) -> tuple[float, int]:
        mended = min((cheapest[at] for at in analysis.words if at in cheapest), default=5)
        clashes = sum(_cost(each, analysis) for each in analysis.failures)
        is_vague = not 0 < len(analysis.words) <= _FEW_WORDS
        return clashes + mended / 2 + is_vague, len(analysis.derivation)

    distinct: dict[object, TracedDerivation] = {}
    costs = {analysis: cost(analysis) for analysis in analyses}
    ordered = sorted(analyses, key=costs.__getitem__)
    for analysis in ordered:
        if costs[analysis][0] > costs[ordered[0]][0] + _FAR_BEHIND and not keeps_unlikely:
            break
        types = frozenset(side.type for each in analysis.failures for side in each.clash.sides)
        distinct.setdefault((types, *analysis.words), analysis)
    named: set[int] = set()
    new: list[TracedDerivation] = []
    repeated: list[TracedDerivation] = []
    for analysis in distinct.values():
        (repeated if named.issuperset(analysis.words) else new).append(analysis)
        named.update(analysis.words if len(analysis.words) <= _FEW_WORDS else ())
    return new + repeated


def _cost(failure: FailedUnification, analysis: TracedDerivation) -> float:
    """Two words that disagree are likelier than a rule that is applied where it does not belong."""
    sides = failure.clash.sides
    from_rules = sum(not analysis.words_of(side) for side in sides)
    has_features = any(side.type.constraint.nodes[0][1] for side in sides)
    # A rule that asks for a complement which the head lacks is more often just the wrong rule.
    wants_more = any(
        side.type.constraint.nodes[0][1] and not analysis.words_of(side) for side in sides
    )
    return (
        1
        + 0.4 * from_rules
        + 0.05 * wants_more
        + 0.3 * has_features
        + 0.1 * (not failure.clash.path)
    )
