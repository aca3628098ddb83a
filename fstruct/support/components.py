"""Strongly connected components, by Tarjan's (1972) algorithm without recursion."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T", bound=Hashable)
_DONE = 1 << 62  # the low link of a node whose component is finished; above every position


def components(starts: Iterable[T], successors: Callable[[T], Iterable[T]]) -> Iterator[list[T]]:
    """Yield the components reachable from `starts`, each after the components that it leads to."""
    low: dict[T, int] = {}  # the lowest position in `unfinished` that each node is known to reach
    unfinished: list[T] = []
    for start in starts:
        if start in low:
            continue
        low[start] = 0
        unfinished.append(start)
        path = [(start, 0, iter(successors(start)))]
        while path:
            node, position, others = path[-1]
            for other in others:
                if other not in low:
                    low[other] = len(unfinished)
                    path.append((other, len(unfinished), iter(successors(other))))
                    unfinished.append(other)
                    break
                low[node] = min(low[node], low[other])
            else:
                path.pop()
                if low[node] == position:
                    component = unfinished[position:]
                    del unfinished[position:]
                    low.update(dict.fromkeys(component, _DONE))
                    yield component
                else:
                    parent, _, _ = path[-1]
                    low[parent] = min(low[parent], low[node])
