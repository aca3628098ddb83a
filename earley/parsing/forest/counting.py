"""Counts the readings in a forest without building them."""

import math
from collections.abc import Callable, Sequence
from operator import mul
from typing import Any

from earley.parsing.forest.nodes import Constituent, PackedItem
from earley.parsing.forest.readings import Readings

_OPEN = 0
"""Marks a node whose daughters are still being counted. A finished count is never 0."""


def count_readings(
    roots: Sequence[Constituent],
    readings: Readings | None,
    build_skipped: Callable[[Constituent], None] = lambda _: None,
) -> int | float:
    """Return the number of readings below `roots`; infinite if a node lies below itself.

    This also changes each node that a reading uses: it sets the node's `count`, builds the chains
    that Leo's shortcut skipped, and drops the endings that repeat a reading. Without `readings`,
    every derivation is one.
    """
    if readings:
        readings.drop_repeated_lists(roots, build_skipped)
    is_cyclic = False
    stack: list[Any] = list(roots)
    while stack:
        node = stack.pop()
        if node.count:
            continue
        is_new = node.count is None  # else this is the second visit, after its parts
        node.count = _OPEN
        if type(node) is PackedItem:
            parts = node.links
        else:
            if is_new and node.skipped:
                build_skipped(node)
            if len(node.endings) == 1:
                parts = [None, node.endings[0][1]]
            else:
                if is_new and node.endings and readings:
                    readings.drop_repeated(node)
                parts = [part for _, item in node.endings for part in (None, item)]
        if is_new:
            stack.append(node)
            for part in parts:
                if part is not None and not part.count:
                    if part.count is None:
                        stack.append(part)
                    else:
                        is_cyclic = True
            if stack[-1] is not node:  # some parts have to be counted first
                continue
        node.count = 1 if is_cyclic else _sum_of_products(parts)
    return math.inf if is_cyclic else sum(root.count or 0 for root in roots)


def _sum_of_products(pairs: list[Any]) -> int:
    """Multiply the two counts of each pair, and return the sum.

    `pairs` is a flat list, like `PackedItem.links`. A word or an empty rule has no pairs, and
    counts as 1.
    """
    if len(pairs) == 2:
        before, last = pairs
        return last.count if before is None else before.count * last.count  # type: ignore[no-any-return]
    counts = [1 if part is None else part.count for part in pairs]
    return sum(map(mul, counts[::2], counts[1::2])) or 1
