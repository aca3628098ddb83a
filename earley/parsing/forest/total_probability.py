"""The probability of a sentence, summed on the forest by the inside algorithm (Baker 1979)."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from earley.parsing.forest.nodes import Constituent, Forest, PackedItem
from fstruct.support.components import components
from grammar.notation.probabilities import log_of

_Node: TypeAlias = Constituent | PackedItem
_MOST_ROUNDS, _PRECISION = 20_000, 1e-13


def log_total_probability(forest: Forest, costs: Sequence[int]) -> float | None:
    """Return the logarithm of the sum, or None if the sum over a cycle does not settle."""
    logs: dict[_Node | None, float] = {None: 0.0}

    def inside(node: _Node) -> float:
        if isinstance(node, PackedItem):
            links = zip(node.links[::2], node.links[1::2], strict=True)
            ways = [logs[before] + logs[daughter] for before, daughter in links]
        else:
            ways = [log_of(costs[rule]) + logs[item] for rule, item in node.endings]
        return _log_of_sum(ways) if ways else 0.0  # a word, or the item of an empty rule

    roots: list[_Node] = [*forest.roots]
    for component in components(roots, _parts):
        logs.update(dict.fromkeys(component, -math.inf))
        # Each round adds the derivations that go round a cycle once more.
        for _ in range(_MOST_ROUNDS):
            has_grown = False
            for node in component:
                before, logs[node] = logs[node], inside(node)
                has_grown |= logs[node] > before + _PRECISION
            if not has_grown or len(component) == 1:
                break
        else:
            return None
    total = _log_of_sum(logs[root] for root in roots)
    return total if total < math.log(_MOST_ROUNDS) or forest.readings < math.inf else None


def _parts(node: _Node) -> list[_Node]:
    if isinstance(node, PackedItem):
        return [part for part in node.links if part is not None]
    return [item for _, item in node.endings]


def _log_of_sum(logs: Iterable[float]) -> float:
    given = list(logs)
    largest = max(given, default=-math.inf)
    if math.isinf(largest):
        return largest
    return largest + math.log(math.fsum(math.exp(each - largest) for each in given))
