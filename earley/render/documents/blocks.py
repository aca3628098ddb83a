"""The parts of a document: text, pictures, tables, and blocks that hold other blocks."""

from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from earley.parsing.classroom.traces import Sketch, StackGraph
from earley.parsing.trees import Tree
from fstruct import FStruct
from fstruct.errors import cell_width, visible
from fstruct.values.graph import Path

Tone: TypeAlias = Literal["plain", "title", "good", "bad", "warning", "faint", "code", "word"]

HINT_MARGIN = "      |   "  # before the further lines of a hint, below an excerpt of a file
_BLANK_WIDTH = 6  # characters to write in, in a cell of an empty triangle
_BLANK_HEIGHT = 2  # and lines
_NARROWEST_BLANK = 3  # characters to write in, in a cell of a table
_WIDEST_BLANK = 40
_LINES_FOR_A_GRAPH = 3
_CELL_GAP = 3  # the characters between two cells of a grid


class Prose(NamedTuple):
    text: str
    tone: Tone = "plain"


class TonedLine(NamedTuple):
    """A line of several pieces. In a terminal, each piece has its own tone."""

    pieces: Sequence[str | Prose]
    prefix: str = ""
    hanging: str | None = "    "
    """What stands before each further line if it is wrapped. With None, it is never wrapped."""
    tone: Tone = "plain"  # for the formats that give the whole line one tone


class Gap(NamedTuple):
    """An empty line in a terminal. The other formats leave room around every block."""


class Verdict(NamedTuple):
    """A sentence, and how it fared. A sentence from a suite has a `place`."""

    sentence: str
    verdict: Prose
    place: str = ""


class Words(NamedTuple):
    """A sentence with some positions marked. The position after its last token can be marked."""

    tokens: Sequence[str]
    marked: Collection[int]


class QuotedRule(NamedTuple):
    """A rule as the grammar has it, after some words that lead up to it."""

    lead: str
    text: str
    place: str
    is_repeated: bool = False


class MarkedTree(NamedTuple):
    """A tree, and what to point out in it. A node is named by its index in preorder."""

    tree: Tree
    marks: Mapping[int, str] = {}  # what to write beside some nodes
    features: Sequence[str] = ()  # the features to show besides the usual ones
    paths: Mapping[int | None, Path] = {}  # the path to highlight in the matrices of some nodes
    on_path: Collection[int] = ()  # the nodes that pass a clashing value up to their mothers


class DrawnNode(NamedTuple):
    node: Tree
    number: int  # the index of the node in the preorder of the whole tree
    children: "list[DrawnNode | str]"


def drawn_nodes(tree: Tree, keep: Container[int | None] = ()) -> list[DrawnNode]:
    """Return the nodes to draw, daughters before their mothers. The root is the last.

    If `%splice` names a node's category, its daughters take its place. A node that loses all its
    daughters in this way is left out too. The root stays, and so do the numbers in `keep`.
    """
    drawn: list[DrawnNode] = []
    parts: list[DrawnNode | str] = []  # those that wait for their mother, from left to right
    # A node is on the stack twice: as itself, and later with its number and its first part.
    stack: list[Tree | str | tuple[Tree, int, int]] = [tree]
    count = 0
    spliced = tree.drawing.spliced
    while stack:
        top = stack.pop()
        if isinstance(top, str):
            parts.append(top)
        elif isinstance(top, tuple):
            node, number, first = top
            has_lost_all = len(parts) == first and node.children
            if number == 0 or number in keep or not (node.category in spliced or has_lost_all):
                drawn.append(DrawnNode(node, number, parts[first:]))
                parts[first:] = [drawn[-1]]
        else:
            stack.append((top, count, len(parts)))
            stack += reversed(top.children)
            count += 1
    return drawn


class MarkedStructure(NamedTuple):
    structure: FStruct
    path: Path | None = None


class ProofTree(NamedTuple):
    """An item of a chart, above the proofs of its premises. A repeated item has no children."""

    item: str
    number: int
    operation: str
    children: "Sequence[ProofTree]" = ()
    is_repeated: bool = False


Subject: TypeAlias = MarkedTree | MarkedStructure | ProofTree


class Pictures(NamedTuple):
    """Trees, matrices or proofs side by side, each under its caption."""

    subjects: Sequence[tuple[str, Subject]]
    caption_tone: Tone = "faint"


class Row(NamedTuple):
    """A row of a table. Most fields are for the steps of a trace."""

    cells: Sequence[str]
    tone: Tone = "plain"
    heading: str = ""  # a heading to show above this row
    remarks: Sequence[Prose] = ()
    sources: Sequence[int] = ()  # the indices of the rows that this one follows from
    sketches: Sequence[Sketch] = ()
    marked: Collection[int] = ()  # the indices of the cells that have a conflict
    edges: Sequence[tuple[str, int]] = ()
    """In the first row of a state: its transitions, each with a label and the next state."""
    is_folded: bool = False  # whether a browser leaves this row out until the reader asks for it
    graph: StackGraph | None = None  # the graph-structured stack after this step
    room: int = 0  # in an exercise: the number of empty lines below this row, to draw that stack in

    def tone_at(self, index: int) -> Tone:
        return "bad" if index in self.marked else self.tone


class Arc(NamedTuple):
    """The complete items over one span, or those in progress."""

    start: int
    end: int
    items: Mapping[str, Sequence[int]]
    """Their categories or dotted rules, each with the indices of its rows."""
    is_complete: bool = True


class Triangle(NamedTuple):
    """The CKY triangle. It has a column for each start position, and a row for each end."""

    tokens: Sequence[str]
    cells: Mapping[tuple[int, int], Mapping[str, Sequence[int]]]
    """For each span its categories, each with the indices of the rows that found it."""
    is_blank: bool = False  # whether the cells need room to write in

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
        least = _BLANK_WIDTH if self.is_blank else 0
        return max(least, widest(texts))

    def height(self, end: int) -> int:
        """Return the height of a row, in lines."""
        least = _BLANK_HEIGHT if self.is_blank else 1
        return max(least, *(len(self.names(start, end)) for start in range(end)))


class Table(NamedTuple):
    """A table. A header of empty cells is not shown. The `kind` says what the cells are:

    list      any text
    numbers   a name, and then numbers
    grid      short entries, with lines between them
    states    the items of LR states; a row with a first cell begins a state
    options   one way to build a phrase, its rule, and the place of the rule
    diff      the number of a line, "-" or "+", and the line
    chart     the number of a step, its item, and how that was derived
    stack     the number of a step, its action, the stack, and the rest of the input
    """

    header: Sequence[str]
    rows: Sequence[Row]
    kind: Literal["list", "numbers", "grid", "states", "options", "diff", "chart", "stack"] = "list"
    tokens: Sequence[str] | None = None
    """The sentence, if the rows are steps that a reader can go through."""
    arcs: Sequence[Arc] = ()
    triangle: Triangle | None = None
    shows_sketches: bool = False
    """Whether each row is drawn with its sketches. A browser always has the current ones."""

    def column_widths(self) -> list[int]:
        """Return the width of each column, in characters."""
        return list(map(widest, zip(self.header, *(row.cells for row in self.rows), strict=True)))

    def parts(self, width: int | None) -> "list[Table]":
        """Cut a grid that is wider than `width` characters. Each part has the first column."""
        if self.kind != "grid" or not width:
            return [self]
        widths = [each + _CELL_GAP for each in self.column_widths()]
        parts = [[0]]
        for at in range(1, len(widths)):
            used = sum(widths[column] for column in parts[-1])
            if len(parts[-1]) > 1 and used + widths[at] > width:
                parts.append([0])
            parts[-1].append(at)
        return [self._with_columns(part) for part in parts]

    def emptied(self) -> "Table":
        """Return an exercise: the header, the headings, the first column, and uniform blanks.

        The table is built anew, and not copied. So no format can show an answer, even by mistake.
        """
        widths = list(map(widest, zip(*(row.cells[1:] for row in self.rows), strict=True)))
        if self.kind == "grid":
            widths = [max(widths, default=0)] * len(widths)
        blanks = ["_" * min(_WIDEST_BLANK, max(_NARROWEST_BLANK, width)) for width in widths]
        room = _LINES_FOR_A_GRAPH if any(row.graph for row in self.rows) else 0
        rows = [Row([row.cells[0], *blanks], heading=row.heading, room=room) for row in self.rows]
        triangle = Triangle(self.triangle.tokens, {}, is_blank=True) if self.triangle else None
        return Table(self.header, rows, self.kind, triangle=triangle)

    def _with_columns(self, columns: Sequence[int]) -> "Table":
        rows = []
        for row in self.rows:
            marked = [new for new, at in enumerate(columns) if at in row.marked]
            rows.append(row._replace(cells=[row.cells[at] for at in columns], marked=marked))
        return self._replace(header=[self.header[at] for at in columns], rows=rows)


def widest(texts: Iterable[str]) -> int:
    """Return the width of the widest of `texts` as it is shown, in characters."""
    return max((cell_width(visible(text)) for text in texts), default=0)


class Indented(NamedTuple):
    """Blocks that belong to the line before them. Only a terminal indents them."""

    blocks: "Iterable[Block]"


class Pages(NamedTuple):
    """Alternatives, such as readings. A browser shows one at a time."""

    pages: "Iterable[Iterable[Block]]"


class Abridged(NamedTuple):
    """Blocks that a terminal has no room for. The other formats draw the `whole`.

    A terminal shows the first of the `versions` that has at most `max_lines`. If none has, it cuts
    the last one short, and adds the `ending`. Without versions, it shows nothing.
    """

    whole: "Iterable[Block]"
    versions: "Iterable[Iterable[Block]]" = ()
    max_lines: int | None = None
    ending: "Sequence[Block]" = ()


_Text: TypeAlias = Prose | TonedLine | Gap | Verdict | Words | QuotedRule
Block: TypeAlias = _Text | Pictures | Table | Indented | Pages | Abridged


def picture(subject: Subject, caption: str = "") -> Pictures:
    return Pictures([(caption, subject)])
