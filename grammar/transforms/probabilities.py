"""Keeps the probability of each sentence through the transforms.

1. `_with_all_probabilities` gives each rule the probability that the parser uses for it.
2. Each transform works with weights, which may be above 1. A new rule gets the sum over all the
   ways in which the old rules build it. Cycles make such sums endless; `least_solution` finds them.
3. `rescaled` moves weight between a category and the rules that use it, so that its rules sum to 1
   again. That changes the weight of no sentence.
4. `_as_probabilities` removes weights above 1, and rounds the numbers for print.
5. Notes report sums that are not 1, and local trees that can be built in two ways.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from itertools import chain, combinations, product

from fstruct.unification.quasi_destructive import Unifier, without_formulas
from fstruct.values.graph import Graph
from grammar.analysis.derivable import may_overlap, reachable_names
from grammar.analysis.output_features import without_output_features
from grammar.analysis.probability_sums import ROUNDING, TOLERANCE, distance_from_one, sum_of
from grammar.grammar import Grammar
from grammar.probabilities import probabilities_of
from grammar.rule import Rule
from grammar.transforms.rule_maker import (
    ProbabilitiesLostError,
    ordinary,
    rescaled,
    step_budget,
    weight_with_daughters,
)

_MOST_ROUNDS = 100  # weights that still grow after so many passes are taken to grow without end
_MOST_NAMES = 5  # in a note
_DIGITS = 14  # a float has about 16 digits, and the last ones hold the errors of rounding
_BACKBONE_NOTE = (
    "Without features, sentences may have other probabilities. Rules that have become equal are "
    "added up, and the rules for a category are scaled down if their sum is above 1."
)


def keeping_probabilities(
    grammar: Grammar, transform: Callable[[Grammar], Grammar], drops_features: bool
) -> tuple[Grammar, list[str]]:
    """Apply `transform` to a grammar with probabilities. Return the result, and any notes."""
    before = _with_all_probabilities(grammar)
    try:
        after = _as_probabilities(transform(before), grammar)
    except ProbabilitiesLostError as error:
        bare = grammar.with_rules(ordinary(rule).with_probability(None) for rule in grammar.rules)
        return transform(bare), [f"The probabilities are left out: {error}."]
    if drops_features and not all(rule.is_plain for rule in before.rules):
        return after, [_BACKBONE_NOTE, *_notes_on_sums(after, grammar)]
    return after, [*_notes_on_overlap(before, after), *_notes_on_sums(after, grammar)]


def _with_all_probabilities(grammar: Grammar) -> Grammar:
    """Return `grammar` with a probability on each rule, and with each rule only once.

    Of a repeated rule, the one with the highest written probability counts, as in the parser.
    """
    best: dict[Rule, tuple[Rule, float]] = {}
    for rule, probability in zip(grammar.rules, probabilities_of(grammar.rules), strict=True):
        key = rule.with_probability(None)
        rival, _ = best.setdefault(key, (rule, probability))
        if (rule.probability or 0) > (rival.probability or 0):
            best[key] = rule, probability
    return grammar.with_rules(rule.with_probability(p) for rule, p in best.values())


def _notes_on_overlap(before: Grammar, after: Grammar) -> list[str]:
    """Return a note if either grammar may build one local tree in two ways.

    The parser counts only the more probable way, but a transform adds them up.
    """
    if rules := _overlapping_patterns(before):
        case = "Where the same daughters fit in two ways here, only the more probable way counted"
    elif rules := _overlapping_rules(before):
        case = "Where these rules build the same tree, only the more probable one counted"
    elif rules := _overlapping_rules(after):
        case = "Where these new rules build the same tree, only the more probable one counts"
        rules = [rule.with_probability(None) for rule in map(ordinary, rules)]
    else:
        return []
    lines = dict.fromkeys(f"\n  {rule.source.place}: {rule.text}" for rule in rules)
    return [f"Some sentences may have another probability than before. {case}:{''.join(lines)}"]


def _overlapping_patterns(grammar: Grammar) -> list[Rule]:
    """Return one or two rules whose repeated daughters overlap, as in `A+ A+`; or else none."""
    budget = step_budget(grammar)
    for name, indices in grammar.by_mother.items():
        rules = [grammar.rules[index] for index in indices if grammar.rules[index].probability]
        with_lists = [rule for rule in rules if rule.origin and rule.origin.lists]
        if with_lists and name not in grammar.list_names and may_overlap(rules, grammar):
            alone = [(rule,) for rule in with_lists]
            for pair in chain(alone, product(with_lists, rules)):
                budget.spend(sum(len(rule.body) for rule in pair))
                if may_overlap(pair, grammar):
                    return list(pair)
            return with_lists[:1]  # `may_overlap` gave up on the rules as a whole
    return []


def _overlapping_rules(grammar: Grammar) -> list[Rule]:
    """Return two rules that may build the same local tree, or none if there certainly are none."""
    budget = step_budget(grammar)
    look_alikes: dict[object, list[tuple[Rule, Graph]]] = {}
    for rule, stripped in zip(grammar.rules, without_output_features(grammar).rules, strict=True):
        if rule.probability:
            # Without a category among the daughters, nothing can add to the values of the mother.
            values = _values(rule.graph) if len(rule.graph.roots) == 1 else None
            key = (rule.name, rule.body, values)
            look_alikes.setdefault(key, []).append((rule, stripped.graph))
    for group in look_alikes.values():
        for (first, left), (second, right) in combinations(group, 2):
            budget.spend(len(left.nodes))
            if _may_unify(left, right):
                return [first, second]
    return []


def _values(graph: Graph) -> frozenset[object]:
    """Return the kinds and atoms in `graph`. It makes no difference which values are shared."""
    return frozenset(
        (kind, tuple((name, None if isinstance(ref, int) else ref) for name, ref in arcs))
        for kind, arcs in graph.nodes
    )


def _may_unify(left: Graph, right: Graph) -> bool:
    """Return whether two whole rules unify, if each formula with variables matches any value."""
    unifier = Unifier()
    ours, theirs = unifier.add(without_formulas(left)), unifier.add(without_formulas(right))
    return all(unifier.unify(one, other) for one, other in zip(ours, theirs, strict=True))


class _WithoutExponent(float):
    """A number that is written as 0.00001 and not as 1e-05, which NLTK cannot read."""

    def __repr__(self) -> str:
        return f"{Decimal(float.__repr__(self)):f}"


def _as_probabilities(grammar: Grammar, original: Grammar) -> Grammar:
    """Return `grammar` with no weight above 1. Raises `ProbabilitiesLostError`.

    0.30000000000000004 is rounded to 0.3, but the numbers of `original` stay as they are.
    """
    grammar = _at_most_one(_normalise_unused(grammar, keep=set(_wrong_names(original))))
    written = {rule.probability for rule in original.rules}
    rules = []
    for rule in grammar.rules:
        weight = rule.probability or 0
        if weight not in written:
            weight = float(f"{weight:.{_DIGITS}g}")
        # The text that a rule was written with would show its old probability.
        rules.append(ordinary(rule).with_probability(_WithoutExponent(min(weight, 1.0))))
    return grammar.with_rules(rules)


def _notes_on_sums(grammar: Grammar, original: Grammar) -> list[str]:
    """Return a note if `check` would report a sum in `grammar`, which was made from `original`."""
    names = _wrong_names(grammar)
    if not names:
        return []
    if wrong := [name for name in _wrong_names(original) if name not in original.list_names]:
        cause = f"In the original, those for {_listed(wrong)} do not."
    elif original.has_features:
        cause = "Features can cause this, since they rule out some combinations of rules."
    else:
        cause = "Look in the original for a rule that is repeated, or that leads to no sentence."
    return [
        f"The probabilities of the rules for {_listed(names)} do not sum to 1. {cause} "
        "They are not divided by their sum, since that would change the probabilities of sentences."
    ]


def _wrong_names(grammar: Grammar) -> list[str]:
    return [name for name, error in _errors(grammar).items() if error >= TOLERANCE]


def _errors(grammar: Grammar) -> dict[str, float]:
    """Return how far each name's sum is from 1, as `check` would measure it."""
    probabilities = probabilities_of(grammar.rules)
    errors = {}
    for name, indices in grammar.by_mother.items():
        rules = [grammar.rules[i].with_probability(probabilities[i]) for i in indices]
        errors[name] = distance_from_one(rules)
    return errors


def _normalise_unused(grammar: Grammar, keep: set[str]) -> Grammar:
    """Give a sum of 1 to the names that only trees of probability 0 use, except those in `keep`."""
    possible = grammar.with_rules(rule for rule in grammar.rules if rule.probability)
    used = reachable_names(possible, grammar.start_name) | keep
    rules = list(grammar.rules)
    for name, error in _errors(grammar).items():
        if name not in used and error > ROUNDING:
            indices = grammar.by_mother[name]
            total = sum_of(rules[index] for index in indices)
            for index in indices:
                weight = rules[index].probability or 0
                share = weight / total if 0 < total < math.inf else 1 / len(indices)
                rules[index] = rules[index].with_probability(share)
    return grammar.with_rules(rules)


def _at_most_one(grammar: Grammar) -> Grammar:
    """Move weight from the rules that have more than 1 to the rules above them."""
    heaviest = max(grammar.rules, key=lambda rule: rule.probability or 0)
    weight = heaviest.probability or 0
    if weight <= 1 + ROUNDING:
        return grammar
    # Starting from 1 changes few rules. Starting from 0 also uses the room in light daughters.
    for least in (1.0, 0.0):
        if totals := _heaviest_derivations(grammar, least):
            return rescaled(grammar, totals)
    size = f"the weight {weight:.4g}" if weight < math.inf else "an infinite weight"
    raise ProbabilitiesLostError(
        f"the new rule {heaviest.with_probability(None)} would need {size}, but a probability is "
        "at most 1; look for rules whose probabilities sum to more than 1"
    )


def _heaviest_derivations(grammar: Grammar, least: float) -> dict[str, float] | None:
    """Return the weight of each name's heaviest derivation, but not less than `least`.

    Return None if that is above 1 for the start category, or if the weights keep growing.
    """
    totals = {**dict.fromkeys(grammar.by_mother, least), grammar.start_name: 1.0}
    for _ in range(_MOST_ROUNDS):
        has_grown = False
        for rule in reversed(grammar.rules):
            weight = weight_with_daughters(rule, totals)
            if weight > totals[rule.name] * (1 + ROUNDING):
                if rule.name == grammar.start_name or weight == math.inf:
                    return None
                totals[rule.name] = weight
                has_grown = True
        if not has_grown:
            return totals
    return None


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
