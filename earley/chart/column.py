"""A column of the chart."""

from typing import TypeAlias

from earley.chart.states import Category, Edge, State
from earley.forest.nodes import Constituent, Item
from grammar.rule import Symbol

Dotted: TypeAlias = tuple[State, int]
"""A state and its start."""
Move: TypeAlias = tuple[Dotted, Item | None]
"""Where a constituent leads, and the item that it extends. None if it is a first daughter."""
Found: TypeAlias = tuple[Category, int]
"""A category and its start."""


class Column:
    """The state set of one position."""

    __slots__ = ("found", "items", "moves", "predicted", "tops", "waiting")

    def __init__(self) -> None:
        self.predicted = 0
        """A bit for each group of rules that may begin here."""
        self.items: dict[Dotted, Item] = {}
        self.found: dict[Found, Constituent] = {}
        """The constituents that end here."""
        self.waiting: dict[Symbol, list[tuple[Edge, Item]]] = {}
        """The items that end here, by the daughter that they want next."""
        self.moves: dict[Category, list[Move]] = {}
        """What each category does if it begins here."""
        self.tops: dict[Category, Found] = {}
        """Where the chain of `leo` ends for each category that begins here."""
