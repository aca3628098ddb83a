"""Keeps the count exact when the chart has left out the features that only build output.

Two rules that differ only in such a feature, say <?a(?b)> and <?b(?a)>, are two readings, unless
the daughters' values make them equal. The chart does not have those values. So it counts such rival
rules as two readings, and this module then checks that they really differ.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations, product
from math import prod

from earley.parsing.forest.building import local_trees
from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Constituent, Forest
from earley.parsing.forest.readings import RivalRules, category_graphs, local_tree
from fstruct import Limits, Term
from fstruct.values.formulas import Formula
from fstruct.values.graph import STRUCTURE, Graph, Ref
from grammar import Grammar, Rule
from grammar.analysis.output_features import without_features

_MOST_TREES = 200


def are_confirmed(
    rivals: Iterable[RivalRules], grammar: Grammar, left_out: frozenset[str], limits: Limits
) -> bool:
    """Return whether the rules in each of `rivals` certainly build different local trees.

    False means that they may be equal, or that there are too many trees to check. The readings of
    the daughters must have been counted before.
    """

    limits = limits

    def whole_categories(node: Constituent) -> set[Graph]:
        found = derivations(Forest([node], node.count or 1), grammar, False, limits)
        return {list(local_trees(each, limits))[-1].mother.category.graph for each in found}

    for rules, daughters in rivals:
        phrases = [daughter for daughter in daughters if daughter.endings]
        if not phrases:
            continue
        for one, other in _possibly_equal(rules, category_graphs(phrases), left_out, limits):
            if prod(phrase.count or 1 for phrase in phrases) > _MOST_TREES:
                return False
            for graphs in product(*map(whole_categories, phrases)):
                if local_tree(one, graphs, limits) == local_tree(other, graphs, limits):
                    return False
    return True


def _possibly_equal(
    rules: list[Rule], daughters: list[Graph], left_out: frozenset[str], limits: Limits
) -> Iterator[tuple[Graph, Graph]]:
    """Yield the pairs of rule graphs that the daughters' output features might make equal."""
    alike: dict[object, list[tuple[Graph, Graph]]] = {}
    for rule in rules:
        (mother, _), *_ = local_tree(rule.graph, daughters, limits)
        key = local_tree(without_features(rule.graph, left_out), daughters, limits)
        alike.setdefault(key, []).append((rule.graph, mother))
    for group in alike.values():
        for (one, mother), (other, rival) in combinations(group, 2):
            if not _always_differ(mother, rival):
                yield one, other


def _always_differ(left: Graph, right: Graph) -> bool:
    """Whether two mothers differ, whatever their variables get from the daughters."""

    def node(graph: Graph, ref: Ref) -> tuple[object, dict[str, Ref]]:
        return (graph.nodes[ref][0], dict(graph.nodes[ref][1])) if type(ref) is int else (ref, {})

    pairs: list[tuple[Ref, Ref]] = [(0, 0)]
    seen = set(pairs)
    for one, other in pairs:
        (kind, arcs), (rival, rivals) = node(left, one), node(right, other)
        if isinstance(kind, Term) and isinstance(rival, Term):
            if kind.always_differs(rival):
                return True
        elif type(one) is not int and type(other) is not int:
            if one != other:
                return True
        elif not isinstance(kind, Formula) and (one == 0 or kind == rival == STRUCTURE):
            if one == 0 and arcs.keys() != rivals.keys():
                return True
            below = {(arcs[feature], rivals[feature]) for feature in arcs.keys() & rivals.keys()}
            pairs += below - seen
            seen |= below
    return False
