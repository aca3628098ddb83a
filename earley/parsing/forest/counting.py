"""Counts the readings in a forest without building them.

Two rules give only one reading where they build the same local tree.
"""

import math
from collections.abc import Callable, Sequence
from operator import mul
from typing import Any, NamedTuple, TypeAlias

from earley.parsing.forest.nodes import Constituent, Forest, Label, PackedItem
from fstruct import Limits
from fstruct.limits import Budget
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Graph
from fstruct.values.walks import arcs_of, reachable
from grammar import Grammar, Rule
from grammar.rule import Symbol

_Endings: TypeAlias = list[tuple[int, PackedItem]]
_Categories: TypeAlias = tuple[Label, ...]
LocalTreeKey: TypeAlias = tuple[tuple[Graph, tuple[int, ...]], ...]

_ITEM_COST = 10
_LOCAL_TREE_COST = 30
"""The cost of a split item and of a unified local tree, in steps of the parser. A link costs 1."""
_OPEN = 0  # marks a node whose daughters are still being counted; no finished count is 0


class RivalRules(NamedTuple):
    """Rules that build different local trees at one node, over the same categories."""

    rules: list[Rule]
    daughters: PackedItem


class Readings:
    """Drops the repeated readings of one forest, and collects its `rivals`."""

    def __init__(
        self, grammar: Grammar, limits: Limits, left_out: frozenset[str] = frozenset()
    ) -> None:
        """`left_out` names the features that the categories of the forest do not have."""
        self.grammar = grammar
        self._rules = grammar.rules
        self.limits = limits
        self.left_out = left_out
        self._split: dict[PackedItem, dict[_Categories, PackedItem]] = {}
        reason = "rules with the same daughters apply in too many ways to tell their readings apart"
        self._budget = Budget.of(limits, "max_chart_size", reason)
        self.rivals: list[RivalRules] = []

    def drop_repeated_lists(
        self, roots: Sequence[Constituent], build_skipped: Callable[[Constituent], None]
    ) -> None:
        """Of several ways to divide the same daughters among lists, keep one."""
        if not self.grammar.list_names:
            return
        from earley.parsing.forest.lists import FlatReadings  # seldom needed

        nodes = []
        for node in Forest(roots, 0).constituents():
            if node.skipped:
                build_skipped(node)
            nodes.append(node)
        FlatReadings(self.grammar, self.limits, self._distinct_rules).drop_repeated(nodes)

    def _distinct_rules(self, rules: Sequence[Rule], daughters: PackedItem) -> list[int]:
        """Return the index of the first of `rules` for each local tree, and record the rivals."""
        self._budget.spend(_LOCAL_TREE_COST * len(rules))
        graphs = category_graphs(daughters)
        first_for: dict[LocalTreeKey, int] = {}
        for index, rule in enumerate(rules):
            first_for.setdefault(local_tree(rule.graph, graphs, self.limits, self.left_out), index)
        kept = list(first_for.values())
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
                endings = self._distinct(endings)
            node.endings += endings

    def _distinct(self, endings: _Endings) -> _Endings:
        """Return `endings` without those that repeat a local tree.

        A local tree depends on the categories of the daughters, and not on their spans. So the
        rules are compared once for each sequence of categories, and the items stay packed.
        """
        endings_over: dict[_Categories, _Endings] = {}
        for index, item in sorted(endings, key=self._precedence):
            for categories, part in self._by_categories(item).items():
                endings_over.setdefault(categories, []).append((index, part))
        kept = []
        for alike in endings_over.values():
            indices = list(dict.fromkeys(index for index, _ in alike))
            if len(indices) > 1:
                _, daughters = alike[0]
                rules = [self._rules[index] for index in indices]
                indices = [indices[at] for at in self._distinct_rules(rules, daughters)]
            kept += [(index, part) for index, part in alike if index in indices]
        has_repeats = len(kept) < sum(map(len, endings_over.values()))
        return kept if has_repeats else endings

    def _by_categories(self, top: PackedItem) -> dict[_Categories, PackedItem]:
        """Split `top` into one item for each sequence of categories that its daughters have."""
        stack = [top]
        while stack:
            item = stack.pop()
            if item in self._split:
                continue
            missing = [before for before, _ in item.pairs() if before and before not in self._split]
            if missing:
                stack += [item, *missing]
            else:
                self._split[item] = self._split_links(item)
        return self._split[top]

    def _split_links(self, item: PackedItem) -> dict[_Categories, PackedItem]:
        """Split `item`, after all the items before its last daughter have been split."""
        if not item.links:
            return {(): item}
        parts: dict[_Categories, PackedItem] = {}
        for before, daughter in item.pairs():
            beginnings = self._split[before].items() if before else [((), None)]
            self._budget.spend(len(beginnings))
            for earlier, beginning in beginnings:
                categories = (*earlier, daughter.category)
                if categories not in parts:
                    self._budget.spend(_ITEM_COST)
                    parts[categories] = PackedItem(item.start, [])
                parts[categories].links += (beginning, daughter)
        return parts

    def _precedence(self, ending: tuple[int, PackedItem]) -> tuple[float, int]:
        return -(self._rules[ending[0]].probability or 0), ending[0]


def _share_a_last_daughter(endings: _Endings) -> bool:
    """Return whether two rules have the same last daughter. If not, no reading is repeated."""
    rule_of: dict[Constituent | None, int] = {}
    for index, item in endings:
        for daughter in item.links[1::2] or [None]:  # an empty rule has no daughter
            if rule_of.setdefault(daughter, index) != index:
                return True
    return False


def category_graphs(daughters: PackedItem) -> list[Graph]:
    """Return the categories of the first sequence of `daughters`, leaving out the words."""
    graphs = [daughter.category.graph for daughter in next(daughters.sequences())]
    return [graph for graph in graphs if graph.nodes]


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
        may_grow: set[int] = set()
        for name, ref in arcs_of(graph, 0):
            if name in unknown:
                may_grow.update(reachable(graph, ref))
        open_values = [
            node
            for node, place in unifier.copied.items()
            if place in may_grow or not graph.nodes[place][1]
        ]
        parts.append((graph, tuple(numbers.setdefault(node, len(numbers)) for node in open_values)))
    return tuple(parts)


def count_readings(
    roots: Sequence[Constituent],
    readings: Readings | None,
    build_skipped: Callable[[Constituent], None] = lambda _: None,
) -> int | float:
    """Return the number of readings below `roots`; infinite if a node lies below itself.

    This also changes each node that a reading uses: it sets the node's `count`, builds the chains
    that Leo's shortcut skipped, and drops the endings that repeat a reading. Without `readings`,
    every derivation is one.
    """
    if readings:
        readings.drop_repeated_lists(roots, build_skipped)
    is_cyclic = False
    stack: list[Any] = list(roots)
    while stack:
        node = stack.pop()
        if node.count:
            continue
        # A count is None before the first visit, `_OPEN` until the second, and then a number.
        # An ending becomes the pair (None, item), so that it is counted like a link.
        is_new = node.count is None
        node.count = _OPEN
        if type(node) is PackedItem:
            parts = node.links
        else:
            if is_new and node.skipped:
                build_skipped(node)
            if len(node.endings) == 1:
                parts = [None, node.endings[0][1]]
            else:
                if is_new and node.endings and readings:
                    readings.drop_repeated(node)
                parts = [part for _, item in node.endings for part in (None, item)]
        if is_new:
            stack.append(node)
            for part in parts:
                if part is not None and not part.count:
                    if part.count is None:
                        stack.append(part)
                    else:
                        is_cyclic = True
            if stack[-1] is not node:  # some parts have to be counted first
                continue
        node.count = 1 if is_cyclic else _sum_of_products(parts)
    return math.inf if is_cyclic else sum(root.count or 0 for root in roots)


def _sum_of_products(pairs: list[Any]) -> int:
    """Multiply the two counts of each pair, and return the sum.

    `pairs` is a flat list, like `PackedItem.links`. A word or an empty rule has no pairs, and
    counts as 1.
    """
    if len(pairs) == 2:
        before, last = pairs
        return last.count if before is None else before.count * last.count  # type: ignore[no-any-return]
    counts = [1 if part is None else part.count for part in pairs]
    return sum(map(mul, counts[::2], counts[1::2])) or 1
