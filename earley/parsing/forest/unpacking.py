"""The resolved trees of a forest, one at a time."""

import math
from collections.abc import Iterator

from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Forest, check_tree_size
from earley.parsing.forest.resolution import Resolver
from earley.parsing.forest.sharing import SharedTrees
from earley.parsing.trees import Tree
from fstruct import Limits
from grammar import Grammar


def trees_in(forest: Forest, grammar: Grammar, cycles: bool, limits: Limits) -> Iterator[Tree]:
    """Yield the tree of each derivation in `forest`, in the order of `derivations`."""
    resolver = Resolver(grammar, limits)
    if grammar.costs or grammar.list_names or forest.readings == math.inf:
        # `SharedTrees` does not rank trees, flatten lists or limit the rounds through a cycle.
        yield from map(resolver.tree, derivations(forest, grammar, cycles, limits))
        return
    shared = SharedTrees(grammar.rules, resolver.drawing)
    for root in forest.roots_in_order():
        for shape in shared.trees(root):
            check_tree_size(shape.size, limits)
            yield shape if shared.are_final and resolver.has_plain_start else resolver.copy(shape)
