"""The parts of a document."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from rich.cells import cell_len

from earley.parsing.classroom.stack_graphs import StackGraph
from fstruct.display.matrix import Matrix
from fstruct.errors import visible
from fstruct.support.trampoline import Recursion, run

T = TypeVar("T")

Tone: TypeAlias = Literal["plain", "title", "good", "bad", "faint", "code"]

_BLANK_WIDTH, _BLANK_HEIGHT = 6, 2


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
    lines: Sequence[str] = ()
    """Text below the label."""
    details: Callable[[], Matrix] | None = None
    """Makes a matrix that only a browser shows, folded, below the label."""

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
    is_folded: bool = False
    """Whether a browser leaves this row out until the reader asks for it."""
    graph: StackGraph | None = None
    """The graph-structured stack after this step."""

    def tone_at(self, index: int) -> Tone:
        return "bad" if index in self.marked else self.tone


class Arc(NamedTuple):
    """The complete items over one span, or those in progress.

    Each item has the index of its row, and its category or its dotted rule.
    """

    start: int
    end: int
    items: Sequence[tuple[int, str]]
    is_complete: bool = True


class Triangle(NamedTuple):
    """The CKY triangle. It has a column for each start position, and a row for each end."""

    tokens: Sequence[str]
    cells: Mapping[tuple[int, int], Mapping[str, Sequence[int]]]
    """For each span its categories, each with the indices of the rows that found it."""
    is_blank: bool = False
    """Whether the cells need room to write in."""

    @property
    def ends(self) -> range:
        """The rows, from the top down."""
        return range(len(self.tokens), 0, -1)

    def names(self, start: int, end: int) -> list[str]:
        return list(self.cells.get((start, end), ()))

    def width(self, start: int) -> int:
        """Return the width of a column, in characters."""
        texts = [self.tokens[start], str(start)]
        texts += (name for end in self.ends for name in self.names(start, end))
        return max(_BLANK_WIDTH * self.is_blank, *(cell_len(visible(text)) for text in texts))

    def height(self, end: int) -> int:
        """Return the height of a row, in lines."""
        least = _BLANK_HEIGHT if self.is_blank else 1
        return max(least, *(len(self.names(start, end)) for start in range(end)))


class Table(NamedTuple):
    """A table. If it has `tokens`, the rows are the steps of a trace, and `arcs` draw its chart."""

    header: Sequence[str]
    rows: Sequence[Row]
    tokens: Sequence[str] | None = None
    arcs: Sequence[Arc] = ()
    kind: Literal["list", "grid", "states"] = "list"
    """A grid has lines between its cells. In "states", a row with a first cell begins a state."""
    triangle: Triangle | None = None
    shows_figures: bool = False
    """Whether the figures of each row are drawn with it. A browser always has the current ones."""

    def column_widths(self) -> list[int]:
        """Return the width of each column, in characters."""
        columns = zip(self.header, *(row.cells for row in self.rows), strict=True)
        return [max(cell_len(visible(cell)) for cell in column) for column in columns]

    def parts(self, width: int | None) -> "list[Table]":
        """Cut a grid that is wider than `width` characters. Each part has the first column."""
        if self.kind != "grid" or not width:
            return [self]
        widths = self.column_widths()
        parts = [[0]]
        for at in range(1, len(widths)):
            if parts[-1][1:] and sum(widths[each] + 3 for each in (*parts[-1], at)) > width:
                parts.append([0])
            parts[-1].append(at)
        return [self._with_columns(part) for part in parts]

    def _with_columns(self, columns: Sequence[int]) -> "Table":
        rows = [
            row._replace(
                cells=[row.cells[at] for at in columns],
                marked=[new for new, at in enumerate(columns) if at in row.marked],
            )
            for row in self.rows
        ]
        return self._replace(header=[self.header[at] for at in columns], rows=rows)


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
