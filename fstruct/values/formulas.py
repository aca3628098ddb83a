"""Values that are computed from variables: sequences, sets, and (in `logic`) terms.

A formula numbers its variables as holes. With no hole left it is an atom like any other.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from fstruct.limits import Limits
from fstruct.values.atoms import SimpleAtom, write_atom


@dataclass(frozen=True, slots=True)
class Hole:
    """The place of a variable in a formula."""

    index: int
    holds_structure: bool = field(default=False, compare=False)


class Formula(ABC):
    """An immutable value with holes."""

    @property
    @abstractmethod
    def holes(self) -> tuple[int, ...]:
        """The indices of the holes, each once, from left to right."""

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of symbols."""

    @property
    @abstractmethod
    def rank(self) -> str:
        """A sort key that ignores the names of variables, as equality does."""

    @abstractmethod
    def fill(self, fillers: Mapping[int, "Filler"], limits: Limits) -> "Formula":
        """The simplified formula with each hole replaced by its filler."""

    @abstractmethod
    def write(self, write_hole: Callable[[int], str]) -> str:
        """The formula as a value of the bracket notation."""


Filler: TypeAlias = SimpleAtom | Formula | Hole


@dataclass(frozen=True)
class Collection(Formula):
    """A sequence `(a, b)` or a set `{a, b}`; when `joined`, `(?a + ?b)` or `{?a + ?b}`.

    Invariants: a joined collection still has a hole among its items, and the items of a set
    are distinct and sorted. `Collection.of` establishes both.
    """

    items: tuple[Filler, ...]
    is_set: bool
    joined: bool

    @staticmethod
    def of(items: list[Filler], is_set: bool, joined: bool) -> "Collection":
        if joined:
            items = list(_spliced(items, is_set, joined=True))
            if all(item.holds_structure for item in items if isinstance(item, Hole)):
                items, joined = list(_spliced(items, is_set, joined=False)), False
        if is_set:
            items = sorted(dict.fromkeys(items), key=_rank)
        return Collection(tuple(items), is_set, joined)

    @cached_property
    def holes(self) -> tuple[int, ...]:
        found: dict[int, None] = {}
        for item in self.items:
            if isinstance(item, Hole):
                found[item.index] = None
            elif isinstance(item, Formula):
                found.update(dict.fromkeys(item.holes))
        return tuple(found)

    @cached_property
    def size(self) -> int:
        return 1 + sum(item.size if isinstance(item, Formula) else 1 for item in self.items)

    @cached_property
    def rank(self) -> str:
        return f"{self.is_set:d}{self.joined:d}({','.join(map(_rank, self.items))})"

    def fill(self, fillers: Mapping[int, Filler], limits: Limits) -> Formula:
        items: list[Filler] = []
        for item in self.items:
            if isinstance(item, Hole):
                items.append(fillers[item.index])
            elif isinstance(item, Formula) and item.holes:
                items.append(item.fill(fillers, limits))
            else:
                items.append(item)
        return Collection.of(items, self.is_set, self.joined)

    def write(self, write_hole: Callable[[int], str]) -> str:
        items = [_write_item(item, write_hole) for item in self.items]
        body = (" + " if self.joined else ", ").join(items)
        if self.joined and len(items) == 1:
            body += " +"
        return "{" + (body or "/") + "}" if self.is_set else f"({body})"


def _spliced(items: list[Filler], is_set: bool, joined: bool) -> Iterator[Filler]:
    for item in items:
        if isinstance(item, Collection) and (item.is_set, item.joined) == (is_set, joined):
            yield from item.items
        else:
            yield item


def _write_item(item: Filler, write_hole: Callable[[int], str]) -> str:
    if isinstance(item, Hole):
        return write_hole(item.index)
    return item.write(write_hole) if isinstance(item, Formula) else write_atom(item)


def _rank(item: Filler) -> str:
    return item.rank if isinstance(item, Formula) else _write_item(item, lambda _: "?")
