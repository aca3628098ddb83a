"""A column of the chart."""

from typing import TypeAlias

from earley.parsing.chart.states import DottedState, Edge, FoundCategory
from earley.parsing.forest.nodes import Constituent, PackedItem
from grammar.rule import Symbol

ItemKey: TypeAlias = tuple[DottedState, int]
"""Identifies an item within a column: its dotted state and its start position."""
Move: TypeAlias = tuple[ItemKey, PackedItem | None]
"""One way to move a dot over a constituent: the key of the resulting item, and the old item.

The old item is None if the constituent is the first daughter.
"""
ConstituentKey: TypeAlias = tuple[FoundCategory, int]
"""Identifies a constituent within a column: its category and its start position."""


class Column:
    """The state set of one position."""

    __slots__ = ("found", "items", "moves", "predicted", "tops", "waiting")

    def __init__(self) -> None:
        self.predicted = 0
        """A bit for each group of rules that may begin here."""
        self.items: dict[ItemKey, PackedItem] = {}
        """The items that end here."""
        self.found: dict[ConstituentKey, Constituent] = {}
        """The constituents that end here."""
        self.waiting: dict[Symbol, list[tuple[Edge, PackedItem]]] = {}
        """The items that end here, by the daughter that they want next."""
        self.moves: dict[FoundCategory, list[Move]] = {}
        """A cache: the moves over each category that begins here."""
        self.tops: dict[FoundCategory, ConstituentKey] = {}
        """A cache: for each category that begins here, the top of its chain (see `leo`)."""
