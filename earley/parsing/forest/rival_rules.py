"""Keeps the count exact when the chart has left out the features that only build output.

Two rules that differ only in such a feature, say <?a(?b)> and <?b(?a)>, are two readings, unless
the daughters' values make them equal. The chart does not have those values. So it counts such rival
rules as two readings, and this module then checks that they really differ.
"""

from collections.abc import Iterator
from itertools import combinations, product
from math import prod

from earley.parsing.forest.building import local_trees
from earley.parsing.forest.counting import Readings, category_graphs, local_tree
from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Constituent, Forest
from fstruct import Limits, Term
from fstruct.values.formulas import Formula
from fstruct.values.graph import STRUCTURE, Graph, Ref
from grammar import Rule
from grammar.analysis.output_features import without_features

_MOST_TREES = 200
_MOST_TREES_IN_ALL = 20_000
"""So many trees are tried for one sequence of daughters, and for the whole sentence."""


def are_confirmed(readings: Readings) -> bool:
    """Return whether the rules in each of the `rivals` certainly build different local trees.

    False means that they may be equal, or that there are too many trees to check. The readings of
    the daughters must have been counted before.
    """
    grammar, limits = readings.grammar, readings.limits

    def whole_categories(node: Constituent) -> set[Graph]:
        found = derivations(Forest([node], node.count or 1), grammar, False, limits)
        return {list(local_trees(each, limits))[-1].mother.category.graph for each in found}

    trees_left = _MOST_TREES_IN_ALL
    for rules, daughters in readings.rivals:
        categories = category_graphs(daughters)
        if not categories:
            continue
        for one, other in _possibly_equal(rules, categories, readings.left_out, limits):
            for sequence in daughters.sequences():
                phrases = [daughter for daughter in sequence if daughter.endings]
                trees = prod(phrase.count or 1 for phrase in phrases)
                trees_left -= trees
                if trees > _MOST_TREES or trees_left < 0:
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
        if type(ref) is not int:
            return ref, {}
        kind, arcs = graph.nodes[ref]
        return kind, dict(arcs)

    pairs: list[tuple[Ref, Ref]] = [(0, 0)]
    seen = set(pairs)
    for one, other in pairs:
        kind, arcs = node(left, one)
        other_kind, other_arcs = node(right, other)
        if isinstance(kind, Term) and isinstance(other_kind, Term):
            if kind.always_differs(other_kind):
                return True
        elif type(one) is not int and type(other) is not int:
            if one != other:
                return True
        elif not isinstance(kind, Formula) and (one == 0 or kind == other_kind == STRUCTURE):
            if one == 0 and arcs.keys() != other_arcs.keys():
                return True
            below = {(arcs[name], other_arcs[name]) for name in arcs if name in other_arcs}
            pairs += below - seen
            seen |= below
    return False
