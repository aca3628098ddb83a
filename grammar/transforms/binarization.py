"""Cuts long rules into binary ones, in Kalt's (2004) four ways. For NP -> DT JJ NN:

l    NP -> NP_1 NN    NP_1 -> DT JJ
r2   NP -> DT NP_1    NP_1 -> JJ NN
r1   NP -> DT NP_1    NP_1 -> JJ NP_2    NP_2 -> NN
r0   NP -> DT NP_1    NP_1 -> JJ NP_2    NP_2 -> NN NP_3    NP_3 ->
"""

from collections.abc import Iterator

from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Ref, links
from fstruct.values.walks import reachable
from grammar.grammar import Grammar
from grammar.rule import Rule
from grammar.transforms.probabilities.weights import certain
from grammar.transforms.rule_maker import RuleMaker, new_structure

STYLES = {"l": 2, "r2": 2, "r1": 1, "r0": 0}
"""For each style, the number of daughters that the last new category has."""


def helper_spans(length: int, style: str) -> list[tuple[int, int]]:
    """Return the (start, stop) of the daughters below each new category, from the top down.

    `length` is the number of daughters of the original rule.
    """
    widths = range(length - 1, STYLES[style] - 1, -1)
    return [(0, width) if style == "l" else (length - width, length) for width in widths]


def binarize(grammar: Grammar, style: str) -> Grammar:
    """Return `grammar` with its rules split in the given `style`. One-word rules are not split."""
    maker = RuleMaker(grammar)
    return grammar.with_rules(
        piece for rule in grammar.rules for piece in _pieces(rule, style, maker)
    )


def _pieces(rule: Rule, style: str, maker: RuleMaker) -> Iterator[Rule]:
    stem = rule.name
    for start, stop in [] if rule.word else helper_spans(len(rule.body), style):
        width = stop - start
        outer, rule = _cut(rule, 0 if style == "l" else 1, width, maker.new_name(stem), maker)
        yield outer
    yield rule


def _cut(rule: Rule, start: int, width: int, name: str, maker: RuleMaker) -> tuple[Rule, Rule]:
    """Move `width` daughters from `start` below a new category. Return the upper and lower rule.

    The new category has a feature for each value that these daughters share with the rest of the
    rule.
    """
    graph, stop = rule.graph, start + width
    first, last = rule.root_position(start), rule.root_position(stop)
    before, inside, after = graph.roots[:first], graph.roots[first:last], graph.roots[last:]
    within = set[int]().union(*(reachable(graph, root) for root in inside))
    shared = within & set[int]().union(*(reachable(graph, root) for root in before + after))
    entered = {
        ref
        for index, node in enumerate(graph.nodes)
        if index not in shared
        for _, ref in links(node)
    }
    features: dict[str, Ref] = {}
    for node in sorted(shared & {*entered, *graph.roots}):
        feature = (rule.variables or {}).get(node, "?")[1:]
        features[feature if feature and feature not in features else f"_{node}"] = node
    unifier = Unifier()
    unifier.add(graph)
    helper = new_structure(unifier, features, name)
    outer_body = (*rule.body[:start], name, *rule.body[stop:])
    return (
        maker.copied_rule(rule, outer_body, unifier, [*before, helper, *after], rule.probability),
        maker.copied_rule(rule, rule.body[start:stop], unifier, [helper, *inside], certain(rule)),
    )
