"""Values that are computed from variables: sequences, sets, and (in `logic`) terms.

The places of the variables in a formula are called holes, and are numbered. A formula without
holes is treated as an atom.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar, cast

from fstruct.limits import Limits
from fstruct.support.trampoline import Recursion, run
from fstruct.values.atoms import SimpleAtom, write_atom

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Hole:
    """The place of a variable in a formula."""

    index: int
    holds_structure: bool = field(default=False, compare=False)


class Formula(ABC):
    """An immutable value with holes."""

    holes: tuple[int, ...]  # their indices, each once, from left to right
    size: int  # the number of symbols
    has_tied_members = False
    """Whether a set in this formula has tied members: members of equal `rank`, as in {?a, ?b}."""

    @property
    @abstractmethod
    def rank(self) -> str:
        """A sort key that ignores the names of variables, as equality does."""

    @abstractmethod
    def fill(self, fillers: Mapping[int, "Filler"], limits: Limits) -> "Formula":
        """Replace each hole by the filler with its index, and return the simplified formula."""

    @abstractmethod
    def write(self, write_hole: Callable[[int], str]) -> str:
        """Return the formula in the bracket notation. `write_hole` gives the text of each hole."""

    def with_ties_broken(self, key: Callable[[int], Any]) -> "Formula":
        """Return the same formula, with tied members sorted by the `key` of their holes."""
        return self

    def renumbered(self, limits: Limits) -> "Formula":
        """Return the same formula, with its holes numbered from left to right."""
        return self.fill({old: Hole(new) for new, old in enumerate(self.holes)}, limits)


Filler: TypeAlias = SimpleAtom | Formula | Hole


class Collection(Formula):
    """A sequence `(a, b)` or a set `{a, b}`; when `joined`, `(?a + ?b)` or `{?a + ?b}`.

    Invariants: a joined collection still has a hole among its items, and the items of a set
    are distinct and sorted by rank. `Collection.of` establishes both. Collections may be nested
    to any depth, so no method uses Python's recursion.
    """

    def __init__(self, items: tuple[Filler, ...], is_set: bool, joined: bool) -> None:
        self.items = items
        self.is_set = is_set
        self.joined = joined
        self._hash = hash((items, is_set, joined))
        self._rank = ""
        self.size = 1
        holes: dict[int, None] = {}
        for item in items:
            self.size += item.size if isinstance(item, Formula) else 1
            holes.update(dict.fromkeys(_holes(item)))
        self.holes = tuple(holes)
        if holes:
            has_ties = is_set and len(set(map(_rank, items))) < len(items)
            inner = (item.has_tied_members for item in items if isinstance(item, Formula))
            self.has_tied_members = has_ties or any(inner)

    @staticmethod
    def of(items: list[Filler], is_set: bool, joined: bool) -> "Collection":
        """Return the collection of `items`, simplified so that the invariants hold."""
        if joined:
            items = list(_spliced(items, is_set, joined=True))
            if all(item.holds_structure for item in items if isinstance(item, Hole)):
                items = list(_spliced(items, is_set, joined=False))
                joined = False
        if is_set:
            items = sorted(dict.fromkeys(items), key=_rank)
        return Collection(tuple(items), is_set, joined)

    @property
    def rank(self) -> str:
        def ranked(part: Collection, ranks: list[str]) -> str:
            part._rank = f"{part.is_set:d}{part.joined:d}({','.join(ranks)})"
            return part._rank

        return self._rank or self.fold(_rank, ranked, enters=lambda part: not part._rank)

    def fold(
        self,
        of_item: Callable[[Filler], T],
        combine: "Callable[[Collection, list[T]], T]",
        enters: "Callable[[Collection], object]" = lambda _: True,
    ) -> T:
        """Compute a result from the inside out, and return it.

        `of_item` gives the result for an item, and `combine` joins the results for a collection. A
        nested collection for which `enters` is false counts as a single item.
        """

        def visit(part: Collection) -> Recursion[T]:
            results = []
            for item in part.items:
                if type(item) is Collection and enters(item):
                    results.append((yield visit(item)))
                else:
                    results.append(of_item(item))
            return combine(part, results)

        return run(visit(self))

    def fill(self, fillers: Mapping[int, Filler], limits: Limits) -> Formula:
        def filled(item: Filler) -> Filler:
            if isinstance(item, Hole):
                return fillers[item.index]
            return item.fill(fillers, limits) if isinstance(item, Formula) and item.holes else item

        def rebuilt(part: Collection, items: list[Filler]) -> Filler:
            return Collection.of(items, part.is_set, part.joined)

        return cast(Formula, self.fold(filled, rebuilt, enters=lambda part: part.holes))

    def with_ties_broken(self, key: Callable[[int], Any]) -> Formula:
        def rebuilt(part: Collection, items: list[Filler]) -> Filler:
            if part.is_set:
                items.sort(key=lambda item: (_rank(item), list(map(key, _holes(item)))))
            return Collection(tuple(items), part.is_set, part.joined)

        result = self.fold(lambda item: item, rebuilt, enters=lambda part: part.has_tied_members)
        return cast(Formula, result)

    def write(self, write_hole: Callable[[int], str]) -> str:
        def bracketed(part: Collection, texts: list[str]) -> str:
            body = (" + " if part.joined else ", ").join(texts)
            if part.joined and len(texts) == 1:
                body += " +"
            return "{" + (body or "/") + "}" if part.is_set else f"({body})"

        return self.fold(lambda item: _write_item(item, write_hole), bracketed)

    def _in_prefix_order(self) -> list[Any]:
        """Return a flat list: each collection as [length, is_set, joined], then its items."""
        parts: list[Any] = []
        stack: list[Filler] = [self]
        while stack:
            part = stack.pop()
            if type(part) is Collection:
                parts.append([len(part.items), part.is_set, part.joined])
                stack += reversed(part.items)
            else:
                parts.append(part)
        return parts

    def __eq__(self, other: object) -> bool:
        if type(other) is not Collection or self._hash != other._hash:
            return False
        return self._in_prefix_order() == other._in_prefix_order()

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return self.write(lambda index: f"?x{index + 1}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_prefix_order, (self._in_prefix_order(),)


def _from_prefix_order(parts: list[Any]) -> Collection:
    finished: list[Any] = []
    for part in reversed(parts):
        if type(part) is list:
            length, is_set, joined = part
            part = Collection(tuple(finished.pop() for _ in range(length)), is_set, joined)
        finished.append(part)
    return cast(Collection, finished[0])


def _spliced(items: list[Filler], is_set: bool, joined: bool) -> Iterator[Filler]:
    """Yield `items`. Each collection of the given kind among them is replaced by its items."""
    for item in items:
        if isinstance(item, Collection) and (item.is_set, item.joined) == (is_set, joined):
            yield from item.items
        else:
            yield item


def _holes(item: Filler) -> tuple[int, ...]:
    if isinstance(item, Hole):
        return (item.index,)
    return item.holes if isinstance(item, Formula) else ()


def _write_item(item: Filler, write_hole: Callable[[int], str]) -> str:
    if isinstance(item, Hole):
        return write_hole(item.index)
    return item.write(write_hole) if isinstance(item, Formula) else write_atom(item)


def _rank(item: Filler) -> str:
    return item.rank if isinstance(item, Formula) else _write_item(item, lambda _: "?")
