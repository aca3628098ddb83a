"""The derivations in a forest, one at a time, in an order that depends on the input alone."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, count
from typing import NamedTuple, TypeAlias

from earley.parsing.forest.nodes import Constituent, Family, Forest, ForestNode, check_tree_size
from earley.parsing.trees import Application
from fstruct import Limits
from grammar import Grammar
from grammar.rule import Word

_Path: TypeAlias = tuple[Constituent, ...]
"""A node (last) and its ancestors with the same span. Only these can occur below it again."""
_Agenda: TypeAlias = "tuple[_Path, _Agenda] | None"
"""A linked list of the nodes for which a family is still to be chosen."""
_Families: TypeAlias = Callable[[_Path], Iterator[Family]]


class _Choice(NamedTuple):
    """The `family` chosen for a node, the `others` not yet tried, and the agenda to go back to."""

    path: _Path
    family: Family
    others: Iterator[Family]
    agenda: _Agenda


def derivations(
    forest: Forest, grammar: Grammar, cycles: bool, limits: Limits
) -> Iterator[list[Application]]:
    """Yield each derivation in `forest`, as a list of rule applications in preorder.

    With probabilities, the most probable come first. Otherwise a cyclic forest is searched in
    rounds: in round n, some node occurs n times on one path, and none more often. Without `cycles`,
    there is only the first round.
    """
    found = _derivations(forest, grammar, cycles, limits)
    return (without_lists(derivation, grammar) for derivation in found)


def without_lists(derivation: list[Application], grammar: Grammar) -> list[Application]:
    """Return `derivation` as trees show it, with repeated daughters side by side."""
    if not grammar.list_names:
        return derivation
    from earley.parsing.forest.lists import flattened  # seldom needed

    return flattened(derivation)


def _derivations(
    forest: Forest, grammar: Grammar, cycles: bool, limits: Limits
) -> Iterator[list[Application]]:
    costs = grammar.costs
    is_cyclic = forest.readings == math.inf
    if costs and (cycles or not is_cyclic):
        from earley.parsing.forest.ranking import best_first  # seldom needed

        yield from best_first(forest, grammar.rules, costs, limits)
    elif not is_cyclic:
        for root in forest.roots_in_order():
            for choices in _search(root, lambda path: path[-1].families(), False, limits):
                yield _derivation(choices, grammar)
    else:
        rounds: Iterable[int] = count(1) if cycles else [1]
        for most in rounds:
            for root in forest.roots_in_order():
                for choices in _search(root, partial(_families_within, most), True, limits):
                    if any(choice.path.count(choice.path[-1]) == most for choice in choices):
                        yield _derivation(choices, grammar)


def _derivation(choices: list[_Choice], grammar: Grammar) -> list[Application]:
    rules, costs = grammar.rules, grammar.costs
    return [
        Application(rules[index], path[-1].start, path[-1].end, costs[index] if costs else None)
        for path, (index, _), _, _ in choices
    ]


def _search(
    root: Constituent, families: _Families, is_cyclic: bool, limits: Limits
) -> Iterator[list[_Choice]]:
    """Yield each way to choose one family for `root` and for each node below it.

    It backtracks to the latest choice that has an alternative. Every choice leads to a tree.
    """
    choices: list[_Choice] = []
    agenda: _Agenda = ((root,), None)
    while True:
        if agenda is not None:
            path, agenda = agenda
            others = families(path)
            family = next(others)
        else:
            yield choices
            following = None
            while following is None:
                if not choices:
                    return
                path, _, others, agenda = choices.pop()
                following = next(others, None)
            family = following
        choices.append(_Choice(path, family, others, agenda))
        check_tree_size(len(choices), limits)
        for daughter in reversed(family[1]):
            if not isinstance(daughter.category.symbol, Word):
                above = path if is_cyclic and _same_span(daughter, path[-1]) else ()
                agenda = ((*above, daughter), agenda)


def _same_span(node: Constituent, other: Constituent) -> bool:
    return node.start == other.start and node.end == other.end


def _families_within(most: int, path: _Path) -> Iterator[Family]:
    """Yield the families that lead to a tree in which no node is over `most` times on a path."""
    node = path[-1]
    has_inner = False
    for family in node.families():
        if _inner(node, family):
            has_inner = True
        else:
            yield family
    if has_inner:
        usable = _derivable(node, {above for above in path if path.count(above) >= most})
        for family in node.families():
            inner = _inner(node, family)
            if inner and usable.issuperset(inner):
                yield family


def _inner(node: Constituent, family: Family) -> list[Constituent]:
    """Return the daughters in `family` that have the same span as `node` and are not words."""
    _, daughters = family
    return [daughter for daughter in daughters if _same_span(daughter, node) and daughter.endings]


def _derivable(top: Constituent, used_up: set[Constituent]) -> set[ForestNode]:
    """Return the nodes with the span of `top`, at or below it, that need none of `used_up`."""
    needs: dict[ForestNode, list[list[ForestNode]]] = {}  # for each way, its parts with that span
    pending: list[ForestNode] = [top]
    while pending:
        node = pending.pop()
        if node not in needs:
            needs[node] = _needs(node, top)
            pending += chain.from_iterable(needs[node])
    done: set[ForestNode] = set()
    has_grown = True
    while has_grown:
        has_grown = False
        for node, ways in reversed(needs.items()):
            if node not in done and node not in used_up and any(map(done.issuperset, ways)):
                done.add(node)
                has_grown = True
    return done


def _needs(node: ForestNode, top: Constituent) -> list[list[ForestNode]]:
    """Return for each way to build `node` those of its parts that have the span of `top`."""
    if isinstance(node, Constituent):
        return [[item] for _, item in node.endings] or [[]]
    ways = []
    for before, daughter in node.pairs():
        parts: list[ForestNode] = []
        if before and daughter.start == top.end:
            parts.append(before)
        if _same_span(daughter, top):
            parts.append(daughter)
        ways.append(parts)
    return ways or [[]]
