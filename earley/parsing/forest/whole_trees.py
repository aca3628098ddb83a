"""Unifies a whole derivation at once, so that each node has the values from all the others."""

from collections.abc import Sequence
from itertools import count

from fstruct import LimitError, Term
from fstruct.limits import Limits
from fstruct.logic.expressions import Name
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.formulas import Collection
from fstruct.values.graph import FRESH, Graph, Ref
from grammar import Rule


def unify_derivation(rules: Sequence[Rule], start: Graph, limits: Limits) -> Graph:
    """Unify the `rules` of a tree, given in preorder. Return one graph with a root for each node.

    As in the parser, daughters are unified before their mothers, and the category `start` last.
    """
    unifier = Unifier(limits)
    mothers: list[Ref] = []
    finished: list[Ref] = []
    for rule in reversed(rules):
        mother, *daughters = unifier.add(rule.graph)
        assert isinstance(mother, int), "a rule's first node is its mother"
        try:
            for daughter in daughters:
                unifier.unify(daughter, finished.pop())
            unifier.evaluate(range(mother, mother + len(rule.graph.nodes)))
        except LimitError as error:
            raise error.at(rule.source.place) from None
        finished.append(mother)
        mothers.append(mother)
    unifier.unify(mothers[-1], unifier.add(start)[0])
    return _name_fresh_variables(unifier.copy(reversed(mothers)), limits)


def _name_fresh_variables(graph: Graph, limits: Limits) -> Graph:
    """Make each `@x` a variable of the logic, z1, z2, …, that occurs nowhere else in the tree."""
    fresh = [index for index, (kind, _) in enumerate(graph.nodes) if kind == FRESH]
    if not fresh:
        return graph
    taken: set[str] = set()
    values: list[object] = [kind for kind, _ in graph.nodes]
    values += [ref for _, arcs in graph.nodes for _, ref in arcs]
    for value in values:
        if isinstance(value, Term):
            taken |= value.names
        elif isinstance(value, Collection):
            values += value.items
    names = (name for number in count(1) if (name := f"z{number}") not in taken)
    unifier = Unifier(limits)
    roots = unifier.add(graph)
    for node, name in zip(fresh, names, strict=False):
        unifier.bind(node, Term(Name(name)))
    return unifier.copy(roots)
