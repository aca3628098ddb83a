"""The parts of a document."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from fstruct.display.matrix import Matrix
from fstruct.support.trampoline import Recursion, run

T = TypeVar("T")

Tone: TypeAlias = Literal["plain", "title", "good", "bad", "faint", "code"]


class Figure(NamedTuple):
    """A node of a drawn tree."""

    label: Matrix
    children: "tuple[Figure, ...]" = ()
    is_word: bool = False
    mark: str = ""
    is_on_path: bool = False
    """Whether a clashing value is passed from this node up to its mother."""
    rule: tuple[str, str] | None = None
    """The file and line of the rule that built this node, and its text."""

    def fold(self, combine: Callable[["Figure", list[T]], T]) -> T:
        """The result of `combine` for this node, given its results for the children."""

        def visit(node: Figure) -> Recursion[T]:
            below = []
            for child in node.children:
                below.append((yield visit(child)))
            return combine(node, below)

        return run(visit(self))


class Prose(NamedTuple):
    text: str
    tone: Tone = "plain"


class Words(NamedTuple):
    """A sentence with some words marked."""

    tokens: Sequence[str]
    marked: Sequence[int]


class Pictures(NamedTuple):
    """Trees or single matrices, side by side, each under its caption."""

    figures: Sequence[tuple[str, Figure]]


class Row(NamedTuple):
    """A step of a trace. `sources` are the indices of the rows that it follows from."""

    cells: Sequence[str]
    tone: Tone = "plain"
    heading: str = ""
    """A heading to show above this row."""
    remarks: Sequence[str] = ()
    sources: Sequence[int] = ()
    figures: Sequence[Figure] = ()
    marked: Sequence[int] = ()
    """The indices of the cells that have a conflict."""
    edges: Sequence[tuple[str, int]] = ()
    """In the first row of a state: its transitions, each with a label and the next state."""

    def tone_at(self, index: int) -> Tone:
        return "bad" if index in self.marked else self.tone


class Arc(NamedTuple):
    """The items over one span. Each has the index of its row, and its name if it is complete."""

    start: int
    end: int
    items: Sequence[tuple[int, str]]


class Table(NamedTuple):
    """A table. If it has `tokens`, the rows are the steps of a trace, and `arcs` draw its chart."""

    header: Sequence[str]
    rows: Sequence[Row]
    tokens: Sequence[str] | None = None
    arcs: Sequence[Arc] = ()
    kind: Literal["list", "grid", "states"] = "list"
    """A grid has lines between its cells. In "states", a row with a first cell begins a state."""


class Pages(NamedTuple):
    """Alternatives, such as readings. A browser shows one at a time."""

    pages: "Sequence[Sequence[Block]]"


Block: TypeAlias = Prose | Words | Pictures | Table | Pages


def flattened(blocks: Iterable[Block]) -> Iterator[Prose | Words | Pictures | Table]:
    """Yield `blocks`, with each `Pages` replaced by the blocks of all its pages."""
    for block in blocks:
        if isinstance(block, Pages):
            for page in block.pages:
                yield from flattened(page)
        else:
            yield block
