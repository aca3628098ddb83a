"""Unifies all the rules of one derivation, with all their features."""

from collections.abc import Sequence
from typing import NamedTuple

from earley.parsing.trees import Application
from fstruct import Limits
from fstruct.types.unifier import TypedUnifier
from fstruct.values.graph import Ref
from grammar.tdl.contents import Instance


class Replayed(NamedTuple):
    unifier: TypedUnifier
    nodes: list[Ref]
    """The sign of each node of the tree, in preorder."""


def replay(
    derivation: Sequence[Application], roots: Sequence[Instance], limits: Limits
) -> Replayed | None:
    """Unify `derivation`, and then the first of `roots` that fits. Return None if that fails."""
    for root in roots:
        unifier = TypedUnifier(limits)
        nodes: list[Ref] = []
        finished: list[Ref] = []
        for application in reversed(derivation):
            mother, *daughters = unifier.add(application.rule.graph)
            if not all(unifier.unify(daughter, finished.pop()) for daughter in daughters):
                return None
            finished.append(mother)
            nodes.append(mother)
        if unifier.unify(nodes[-1], unifier.add(root.graph)[0]) and unifier.are_acyclic(nodes):
            return Replayed(unifier, nodes[::-1])
    return None
