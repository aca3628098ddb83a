"""Makes resolved trees: each node has the values from the whole derivation.

Most trees are resolved only when their features are read. A tree with a term, a sequence or a set
is resolved at once, because only these can hit a limit, and reading a tree must not fail.
"""

from collections.abc import Sequence

from earley.parsing.forest.lazy_values import LazyValues
from earley.parsing.forest.local_steps import LocalSteps
from earley.parsing.forest.whole_trees import unify_derivation
from earley.parsing.trees.copies import TreeCopy
from earley.parsing.trees.nodes import Application, Drawing, Tree, building
from earley.parsing.trees.values import KnownValues, TreeValues
from fstruct import Limits
from fstruct.values.formulas import Formula
from fstruct.values.graph import FRESH, Graph
from grammar import Grammar, Rule

_MOST_RULES = 1000


def resolve(derivation: Sequence[Application], grammar: Grammar, limits: Limits) -> Tree:
    """The tree of a derivation that is given in preorder."""
    return Resolver(grammar, limits).tree(derivation)


class Resolver:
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

    def copy(self, shape: Tree) -> Tree:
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
