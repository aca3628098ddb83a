"""A column of the chart."""

from typing import TypeAlias

from earley.chart.states import DottedState, Edge, FoundCategory
from earley.forest.nodes import Constituent, PackedItem
from grammar.rule import Symbol

ItemKey: TypeAlias = tuple[DottedState, int]
"""A state and its start."""
Move: TypeAlias = tuple[ItemKey, PackedItem | None]
"""Where a constituent leads, and the item that it extends. None if it is a first daughter."""
ConstituentKey: TypeAlias = tuple[FoundCategory, int]
"""A category and its start."""


class Column:
    """The state set of one position."""

    __slots__ = ("found", "items", "moves", "predicted", "tops", "waiting")

    def __init__(self) -> None:
        self.predicted = 0
        """A bit for each group of rules that may begin here."""
        self.items: dict[ItemKey, PackedItem] = {}
        self.found: dict[ConstituentKey, Constituent] = {}
        """The constituents that end here."""
        self.waiting: dict[Symbol, list[tuple[Edge, PackedItem]]] = {}
        """The items that end here, by the daughter that they want next."""
        self.moves: dict[FoundCategory, list[Move]] = {}
        """What each category does if it begins here."""
        self.tops: dict[FoundCategory, ConstituentKey] = {}
        """Where the chain of `leo` ends for each category that begins here."""
