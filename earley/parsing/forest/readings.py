"""Tells readings apart: two rules give one reading where they build the same local tree."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from earley.parsing.forest.nodes import Constituent, Forest, PackedItem
from fstruct import Limits
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Graph
from fstruct.values.walks import arcs_of, reachable
from grammar import Grammar, Rule
from grammar.rule import Symbol

_Endings: TypeAlias = list[tuple[int, PackedItem]]
LocalTreeKey: TypeAlias = tuple[tuple[Graph, tuple[int, ...]], ...]


class RivalRules(NamedTuple):
    """Rules that build different local trees at one node, over the same daughters."""

    rules: list[Rule]
    daughters: tuple[Constituent, ...]


class Readings:
    """Drops the repeated readings of one forest.

    Rules that give different readings over the same daughters are collected in `rivals`.
    """

    def __init__(
        self, grammar: Grammar, limits: Limits, left_out: frozenset[str] = frozenset()
    ) -> None:
        """`left_out` names the features that the categories of the forest do not have."""
        self._grammar, self._limits = grammar, limits
        self._rules = grammar.rules
        self._limits = limits
        self._left_out = left_out
        self.rivals: list[RivalRules] = []

    def drop_repeated_lists(
        self, roots: Sequence[Constituent], build_skipped: Callable[[Constituent], None]
    ) -> None:
        """Of several ways to divide the same daughters among lists, keep one."""
        if self._grammar.list_names:
            from earley.parsing.forest.lists import (
                FlatReadings,  # imported here to keep start-up short
            )

            nodes = []
            for node in Forest(roots, 0).constituents():
                if node.skipped:
                    build_skipped(node)
                nodes.append(node)
            FlatReadings(self._grammar, self._limits, self._distinct_rules).drop_repeated(nodes)

    def _distinct_rules(
        self, rules: Sequence[Rule], daughters: tuple[Constituent, ...]
    ) -> list[int]:
        """Return the index of the first of `rules` for each local tree, and record the rivals."""
        graphs = category_graphs(daughters)
        trees = {
            local_tree(rules[index].graph, graphs, self._limits, self._left_out): index
            for index in reversed(range(len(rules)))
        }
        kept = sorted(trees.values())
        if len(kept) > 1:
            self.rivals.append(RivalRules([rules[index] for index in kept], daughters))
        return kept

    def drop_repeated(self, node: Constituent) -> None:
        """Of several rules that build one local tree, keep the most probable, or else the first."""
        look_alikes: dict[tuple[Symbol, ...], _Endings] = {}
        for ending in node.endings:
            look_alikes.setdefault(self._rules[ending[0]].body, []).append(ending)
        if len(look_alikes) == len(node.endings):
            return
        node.endings = []
        for endings in look_alikes.values():
            if len({index for index, _ in endings}) > 1 and _share_a_last_daughter(endings):
                endings = self._distinct(node.start, endings)
            node.endings += endings

    def _distinct(self, start: int, endings: _Endings) -> _Endings:
        """Return `endings` without those that repeat a local tree, and record the rival rules.

        If any is dropped, the others are unpacked: each sequence of daughters gets its own item.
        """
        rules_over: dict[tuple[Constituent, ...], list[int]] = {}
        for index, item in sorted(endings, key=self._precedence):
            for daughters in item.sequences():
                rules_over.setdefault(daughters, []).append(index)
        repeats = 0
        for daughters, indices in rules_over.items():
            if len(indices) > 1:
                kept = self._distinct_rules([self._rules[index] for index in indices], daughters)
                repeats += len(indices) - len(kept)
                indices[:] = sorted(indices[at] for at in kept)
        if not repeats:
            return endings
        return [(i, PackedItem.of(start, over)) for over, kept in rules_over.items() for i in kept]

    def _precedence(self, ending: tuple[int, PackedItem]) -> tuple[float, int]:
        return -(self._rules[ending[0]].probability or 0), ending[0]


def _share_a_last_daughter(endings: _Endings) -> bool:
    """Return whether two rules have the same last daughter. If not, no reading is repeated."""
    rule_of: dict[Constituent | None, int] = {}
    return any(
        rule_of.setdefault(daughter, index) != index
        for index, item in endings
        for daughter in item.links[1::2] or [None]
    )


def category_graphs(daughters: Sequence[Constituent]) -> list[Graph]:
    """Return the graphs of the categories of `daughters`, leaving out the words."""
    return [daughter.category.graph for daughter in daughters if daughter.category.graph.nodes]


def local_tree(
    rule: Graph, daughters: Sequence[Graph], limits: Limits, unknown: frozenset[str] = frozenset()
) -> LocalTreeKey:
    """Unify `rule` with `daughters`, and return a key that is equal for equal local trees.

    The key has each category, and says which of their open values (those with no features yet) are
    shared. As in NLTK, it makes no difference whether a full value is shared. But under the
    features `unknown`, the daughters may still add to any value, so there every value counts as
    open.
    """
    unifier = Unifier(limits)
    roots = unifier.add(rule)
    for root, category in zip(roots[1:], daughters, strict=True):
        unifier.unify(root, unifier.add(category)[0])
    numbers: dict[int, int] = {}
    parts = []
    for root in roots:
        graph = unifier.copy([root])
        may_grow = {
            place
            for name, ref in arcs_of(graph, 0)
            if name in unknown
            for place in reachable(graph, ref)
        }
        open_values = [
            node
            for node, place in unifier.copied.items()
            if place in may_grow or not graph.nodes[place][1]
        ]
        parts.append((graph, tuple(numbers.setdefault(node, len(numbers)) for node in open_values)))
    return tuple(parts)
