"""Counts the readings in a forest without building them."""

import math
from collections.abc import Callable, Sequence
from operator import mul

from earley.forest.nodes import Constituent, Item
from earley.forest.readings import Readings

_OPEN = 0
"""The count of a node while its daughters are counted. Every true count is positive."""


def count_readings(
    roots: Sequence[Constituent],
    readings: Readings,
    build_skipped: Callable[[Constituent], None] = lambda _: None,
) -> int | float:
    """The number of readings; infinite if a node lies below itself.

    On the way, each node that a reading uses gets its skipped endings, and loses repeated ones.
    """
    is_cyclic = False
    stack: list[Constituent | Item] = list(roots)
    while stack:
        node = stack[-1]
        if node.count is not None:
            stack.pop()
            if not node.count:
                node.count = 1 if is_cyclic else _total(node)
            continue
        node.count = _OPEN
        if isinstance(node, Item):
            parts = node.links
        else:
            if node.skipped:
                build_skipped(node)
            if len(node.endings) > 1:
                readings.drop_repeated(node)
            parts = [item for _, item in node.endings]
        for part in parts:
            if part is not None and not part.count:
                if part.count is None:
                    stack.append(part)
                else:
                    is_cyclic = True
    return math.inf if is_cyclic else sum(root.count or 0 for root in roots)


def _total(node: Constituent | Item) -> int:
    if isinstance(node, Constituent):
        total = 0
        for _, item in node.endings:
            total += item.count or 0
        return total or 1
    if len(node.links) == 2:
        before, last = node.links
        return int(last.count if before is None else before.count * last.count)
    counts = [1 if part is None else part.count for part in node.links]
    return sum(map(mul, counts[::2], counts[1::2])) or 1
