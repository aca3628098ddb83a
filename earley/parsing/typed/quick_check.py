"""The quick check for typed graphs: two `&` rule out most pairs that would not unify.

Each pair of a path and a type gets a bit when it is first seen. A structure has the bits of its own
types, and the bits of all types that clash with them. Of two structures, the later one knows all
the bits of the earlier one, so no mask has to be made again.
"""

from fstruct.values.graph import Graph
from fstruct.values.types import Type

_DEEPEST = 9
_MOST_PATHS = 250
"""These bound the work for one mask. What lies beyond them is left to the unifier."""


class _Place:
    """A path, as a node of a trie."""

    __slots__ = ("below", "masks")

    def __init__(self) -> None:
        self.below: dict[str, _Place] = {}
        self.masks: dict[int, list[int]] = {}
        """For the `bits` of each type here: its own bit, and the bits of those that it excludes."""


class TypedQuickCheck:
    def __init__(self) -> None:
        self._top = _Place()
        self._next_bit = 1

    def masks(self, graph: Graph, position: int) -> tuple[int, int]:
        """Return the bits that one root of `graph` has, and those that it excludes."""
        has = excludes = 0
        nodes: tuple[tuple[Type, tuple[tuple[str, int], ...]], ...] = graph.nodes  # type: ignore[assignment]
        queue: list[tuple[int, _Place, int]] = [(graph.roots[position], self._top, 0)]  # type: ignore[list-item]
        for node, place, depth in queue:
            type_, arcs = nodes[node]
            own, others = place.masks.get(type_.bits) or self._add(place, type_.bits)
            has |= own
            excludes |= others
            if arcs and depth < _DEEPEST and len(queue) < _MOST_PATHS:
                below = place.below
                for feature, value in arcs:
                    child = below.get(feature) or below.setdefault(feature, _Place())
                    queue.append((value, child, depth + 1))
        return has, excludes

    def _add(self, place: _Place, bits: int) -> list[int]:
        masks = [self._next_bit, 0]
        self._next_bit <<= 1
        for other, theirs in place.masks.items():
            if not other & bits:
                masks[1] |= theirs[0]
                theirs[1] |= masks[0]
        place.masks[bits] = masks
        return masks
