"""The derivations in a forest, one at a time, in an order that depends on the input alone."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, count
from operator import add
from typing import Any, NamedTuple, TypeAlias

from earley.parsing.forest.nodes import Constituent, Family, Forest, ForestNode, check_tree_size
from earley.parsing.trees import Application
from fstruct import LimitError, Limits
from grammar import Grammar
from grammar.rule import Word

_Path: TypeAlias = tuple[Constituent, ...]
"""A node (last) and its ancestors with the same span. Only these can occur below it again."""
_Agenda: TypeAlias = "tuple[_Path, _Agenda] | None"  # a linked list of the nodes that need a family
_Families: TypeAlias = Callable[[_Path], Iterator[Family]]
_Parts: TypeAlias = "tuple[ForestNode, _Parts] | None"
_Done: TypeAlias = "tuple[Application, _Done] | None"  # a linked list, latest first, to be shared
_UNREACHED = 1 << 200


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
    if grammar.costs and (cycles or forest.readings != math.inf):
        found = _best_first(forest, grammar, limits)
    else:
        found = (_derivation(choices, grammar) for choices in _in_order(forest, cycles, limits))
    return (without_lists(derivation, grammar) for derivation in found)


def without_lists(derivation: list[Application], grammar: Grammar) -> list[Application]:
    """Return `derivation` as trees show it, with repeated daughters side by side."""
    if not grammar.list_names:
        return derivation
    from earley.parsing.forest.lists import flattened  # seldom needed

    return flattened(derivation)


def _in_order(forest: Forest, cycles: bool, limits: Limits) -> Iterator[list[_Choice]]:
    if forest.readings != math.inf:
        for root in forest.roots_in_order():
            yield from _search(root, lambda path: path[-1].families(), False, limits)
        return
    rounds: Iterable[int] = count(1) if cycles else [1]
    for most in rounds:
        for root in forest.roots_in_order():
            for choices in _search(root, partial(_families_within, most), True, limits):
                if any(choice.path.count(choice.path[-1]) == most for choice in choices):
                    yield choices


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


class _Point(NamedTuple):
    """A partial derivation that continues at `node` with the way of this `rank` (0 is best)."""

    node: ForestNode
    rank: int
    agenda: _Parts
    done: _Done


def _best_first(forest: Forest, grammar: Grammar, limits: Limits) -> Iterator[list[Application]]:
    """Yield the derivations of `forest`, the most probable first.

    A derivation is a series of choices from the top down. At each node it chooses a *way*: an
    ending for a constituent, or a link for an item. A way is cheaper if it is more probable. The
    best derivation takes the cheapest way everywhere. Any other deviates from an earlier one at a
    single choice, and takes the cheapest ways after it (Lawler 1972). The cheapest ways never form
    a cycle, so this also works where the forest has cycles.
    """
    rules, costs = grammar.rules, grammar.costs or []
    ways = _Ways(forest, costs)
    order = count()  # of equal costs, the earlier comes first
    heap = [(ways.cheapest[r], next(order), _Point(r, 0, None, None)) for r in forest.roots]
    heapq.heapify(heap)
    while heap:
        cost, _, (node, rank, agenda, done) = heapq.heappop(heap)
        size = 0
        while True:
            ranked = ways.ranked(node)
            own_cost, way = ranked[rank]
            if rank + 1 < len(ranked):
                next_cost = cost - own_cost + ranked[rank + 1][0]
                heapq.heappush(heap, (next_cost, next(order), _Point(node, rank + 1, agenda, done)))
            if isinstance(node, Constituent):
                rule, item = node.endings[way]
                done = Application(rules[rule], node.start, node.end, costs[rule]), done
                size += 1
                check_tree_size(size, limits)
                if item.links:
                    agenda = item, agenda
            else:
                before, last = node.links[2 * way : 2 * way + 2]
                if last.endings:
                    agenda = last, agenda
                if before and before.links:
                    agenda = before, agenda
            if agenda is None:
                break
            node, agenda = agenda
            rank = 0
        derivation = []
        while done:
            application, done = done
            derivation.append(application)
        yield derivation[::-1]


class _Ways:
    """The least cost of each node, by Viterbi's algorithm from short spans to long ones.

    Nodes with the same span may depend on each other, so their costs are updated until none
    changes. A node's best way is replaced only by a strictly cheaper one, so the best ways never
    form a cycle.
    """

    def __init__(self, forest: Forest, costs: Sequence[int]) -> None:
        self._costs = costs
        self._best: dict[ForestNode, int] = {}
        self._ranked: dict[ForestNode, list[tuple[int, int]]] = {}
        self.cheapest: dict[Any, int] = {None: 0}
        spans: dict[tuple[int, int], list[ForestNode]] = {}
        for node in forest.nodes():
            below = node.endings if isinstance(node, Constituent) else node.links
            self.cheapest[node] = _UNREACHED if below else 0
            if below:
                end = node.end if isinstance(node, Constituent) else node.links[1].end
                spans.setdefault((end - node.start, node.start), []).append(node)
        for span in sorted(spans):
            nodes = spans[span][::-1]
            self._lower(nodes)
            inner = set(nodes)
            nodes = [
                n for n in nodes if isinstance(n, Constituent) or not inner.isdisjoint(n.links)
            ]
            if all(self._lower(nodes) for _ in range(len(nodes) + 1)):
                reason = "a cycle has a weight above 1, so no reading is the most probable"
                raise LimitError("max_chart_size", reason)

    def _lower(self, nodes: list[ForestNode]) -> bool:
        """Update the least cost of each of `nodes`, and return whether any has become cheaper."""
        changed = False
        for node in nodes:
            totals = self._totals(node)
            least = min(totals)
            if least < self.cheapest[node]:
                self.cheapest[node] = least
                self._best[node] = totals.index(least)
                changed = True
        return changed

    def _totals(self, node: ForestNode) -> list[int]:
        """Return the cost of each way of `node`, if the cheapest ways are taken below it."""
        if isinstance(node, Constituent):
            return [self._costs[rule] + self.cheapest[item] for rule, item in node.endings]
        parts = list(map(self.cheapest.__getitem__, node.links))
        return list(map(add, parts[::2], parts[1::2]))

    def ranked(self, node: ForestNode) -> list[tuple[int, int]]:
        """Return the cost and index of each way, cheapest first. The best way wins a tie."""
        if node not in self._ranked:
            best = self._best[node]
            ways = zip(self._totals(node), count())
            self._ranked[node] = sorted(ways, key=lambda way: (way[0], way[1] != best))
        return self._ranked[node]
