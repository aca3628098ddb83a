"""Unpacks the trees of a forest. They are resolved: a node has the values from its whole tree.

Most trees are resolved only when their features are read. A tree with a term, a sequence or a set
is resolved at once, because only these can hit a limit, and reading a tree must not fail.
"""

import math
from collections.abc import Iterator, Sequence

from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Forest, check_tree_size
from earley.parsing.forest.sharing import SharedTrees
from earley.parsing.trees import Application, Drawing, Tree
from earley.parsing.trees.lazy_values import LazyValues, LocalSteps
from earley.parsing.trees.nodes import TreeCopy, building
from earley.parsing.trees.values import KnownValues, TreeValues, unify_derivation
from fstruct import Limits
from fstruct.values.formulas import Formula
from fstruct.values.graph import FRESH, Graph
from grammar import Grammar, Rule

_MOST_RULES = 1000  # so many rules are remembered to have no formula


def trees_in(forest: Forest, grammar: Grammar, cycles: bool, limits: Limits) -> Iterator[Tree]:
    """Yield the tree of each derivation in `forest`, in the order of `derivations`."""
    resolver = _Resolver(grammar, limits)
    if grammar.costs or grammar.list_names or forest.readings == math.inf:
        # `SharedTrees` does not rank trees, flatten lists or limit the rounds through a cycle.
        yield from map(resolver.tree, derivations(forest, grammar, cycles, limits))
        return
    shared = SharedTrees(grammar.rules, resolver.drawing)
    for root in forest.roots_in_order():
        for shape in shared.trees(root):
            check_tree_size(shape.size, limits)
            needs_no_features = shared.are_final and resolver.has_plain_start
            yield shape if needs_no_features else resolver.with_features(shape)


def resolve(derivation: Sequence[Application], grammar: Grammar, limits: Limits) -> Tree:
    """The tree of a derivation that is given in preorder."""
    return _Resolver(grammar, limits).tree(derivation)


class _Resolver:
    """Makes the trees of one sentence. They share the unifications that they have in common."""

    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        self.drawing = Drawing(grammar.shown, grammar.spliced)
        self._start = grammar.start_graph
        self.has_plain_start = len(self._start.nodes[0][1]) == 1
        self._start_has_formula = _has_formula(self._start)
        self._limits = limits
        self._steps = LocalSteps(self._start, self._limits)
        self._without_formula: dict[int, Rule] = {}  # by `id`, which is quicker than a rule's hash

    def tree(self, derivation: Sequence[Application]) -> Tree:
        """Return the tree of a derivation that is given in preorder."""
        with building(len(derivation)):
            values = self._values([step.rule for step in derivation])
            return Tree.from_preorder(derivation, values, self.drawing)

    def with_features(self, shape: Tree) -> Tree:
        """Return the resolved tree for `shape`, which has no features and may be shared."""
        with building(shape.size):
            return TreeCopy(shape, self._values([node.rule for node in shape.subtrees()]))

    def _values(self, rules: list[Rule]) -> TreeValues | None:
        if self.has_plain_start and all(rule.is_plain for rule in rules):
            return None
        if self._steps.is_full or len(self._without_formula) > _MOST_RULES:
            self._steps = LocalSteps(self._start, self._limits)  # earlier trees keep the old one
            self._without_formula.clear()
        if self._start_has_formula or self._any_has_formula(rules):
            return KnownValues(unify_derivation(rules, self._start, self._limits))
        return LazyValues(rules, self._steps)

    def _any_has_formula(self, rules: list[Rule]) -> bool:
        checked = self._without_formula
        for rule in rules:
            if id(rule) not in checked:
                if _has_formula(rule.graph):
                    return True
                checked[id(rule)] = rule
        return False


def _has_formula(graph: Graph) -> bool:
    """Return whether `graph` has a term, a sequence or a set.

    Even a term without holes counts: two equal terms may be spelt with different bound variables,
    so `LocalSteps` must not take one for the other.
    """
    kinds: set[type] = {type(kind) for kind, _ in graph.nodes}
    kinds.update([type(ref) for _, arcs in graph.nodes for _, ref in arcs])
    return any(issubclass(kind, Formula) for kind in kinds) or (FRESH, ()) in graph.nodes
