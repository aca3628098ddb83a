"""The derivations in a forest, one at a time, in an order that depends on the input alone."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import NamedTuple, TypeAlias

from earley.parsing.forest.nodes import Constituent, Family, Forest, check_tree_size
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
    from earley.parsing.forest.lists import flattened  # imported here to keep start-up short

    return flattened(derivation)


def _derivations(
    forest: Forest, grammar: Grammar, cycles: bool, limits: Limits
) -> Iterator[list[Application]]:
    rules, costs = grammar.rules, grammar.costs
    if costs and (cycles or forest.readings < math.inf):
        from earley.parsing.forest.ranking import best_first  # imported here to keep start-up short

        yield from best_first(forest, rules, costs, limits)
        return
    rounds: Iterable[int] = [0] if forest.readings < math.inf else count(1) if cycles else [1]
    roots = forest.roots_in_order()
    for most in rounds:
        is_cyclic = most > 0
        families = _Repeats(most).families if is_cyclic else lambda path: path[-1].families()
        for root in roots:
            for choices in _search(root, families, is_cyclic, limits):
                if not is_cyclic or any(c.path.count(c.path[-1]) == most for c in choices):
                    yield [
                        Application(
                            rules[index],
                            path[-1].start,
                            path[-1].end,
                            costs[index] if costs else None,
                        )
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
            while True:
                if not choices:
                    return
                path, _, others, agenda = choices.pop()
                if (following := next(others, None)) is not None:
                    family = following
                    break
        choices.append(_Choice(path, family, others, agenda))
        check_tree_size(len(choices), limits)
        for daughter in reversed(family[1]):
            if not isinstance(daughter.category.symbol, Word):
                above = path if is_cyclic and _same_span(daughter, path[-1]) else ()
                agenda = ((*above, daughter), agenda)


def _same_span(node: Constituent, other: Constituent) -> bool:
    return node.start == other.start and node.end == other.end


class _Repeats:
    """Offers only the families that lead to a tree with no node over `most` times on a path."""

    def __init__(self, most: int) -> None:
        self._most = most

    def families(self, path: _Path) -> Iterator[Family]:
        node = path[-1]
        yield from (family for family in node.families() if not _inner(node, family))
        looping = [family for family in node.families() if _inner(node, family)]
        if looping:
            spent = {above for above in path if path.count(above) >= self._most}
            usable = _derivable(node, spent)
            yield from (family for family in looping if usable.issuperset(_inner(node, family)))


def _inner(node: Constituent, family: Family) -> frozenset[Constituent]:
    """Return the daughters in `family` that have the same span as `node` and are not words."""
    return frozenset(d for d in family[1] if _same_span(d, node) and d.endings)


def _derivable(top: Constituent, spent: set[Constituent]) -> set[Constituent]:
    """The nodes with the span of `top`, at or below it, that can be built without `spent`."""
    needs: dict[Constituent, set[frozenset[Constituent]]] = {}
    pending = [top]
    while pending:
        node = pending.pop()
        if node not in needs:
            needs[node] = {_inner(node, family) for family in node.families()}
            pending += frozenset().union(*needs[node])
    done: set[Constituent] = set()
    while more := [
        node
        for node, options in needs.items()
        if node not in done and node not in spent and any(map(done.issuperset, options))
    ]:
        done.update(more)
    return done
