"""The derivations in a forest, the most probable first, each when it is asked for.

A derivation is a series of choices from the top down. At each node it chooses a *way*: an ending
for a constituent, or a link for an item. A way is cheaper if it is more probable. The best
derivation takes the cheapest way everywhere. Any other deviates from an earlier one at a single
choice, and takes the cheapest ways after it (Lawler 1972). The cheapest ways never form a cycle, so
this also works where the forest has cycles.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from operator import add
from typing import Any, NamedTuple, TypeAlias

from earley.parsing.forest.nodes import Constituent, Forest, ForestNode, PackedItem, check_tree_size
from earley.parsing.trees import Application
from fstruct import LimitError, Limits
from grammar import Rule

_Agenda: TypeAlias = "tuple[ForestNode, _Agenda] | None"
_Done: TypeAlias = "tuple[Application, _Done] | None"
"""A linked list of the applications so far, latest first, which derivations can share."""
_UNREACHED = 1 << 200


class _Point(NamedTuple):
    """A partial derivation that continues at `node` with the way of this `rank` (0 is best)."""

    node: ForestNode
    rank: int
    agenda: _Agenda
    done: _Done


def best_first(
    forest: Forest, rules: Sequence[Rule], costs: Sequence[int], limits: Limits
) -> Iterator[list[Application]]:
    """Yield the derivations of `forest`, cheapest first. `costs` has the cost of each rule."""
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
            below = node.links if isinstance(node, PackedItem) else node.endings
            self.cheapest[node] = _UNREACHED if below else 0
            if below:
                end = node.links[1].end if isinstance(node, PackedItem) else node.end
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
