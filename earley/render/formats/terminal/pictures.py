"""Trees and proofs with one node a line, and attribute-value matrices."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple, TypeVar

from rich.text import Text

from earley.parsing.trees import Tree
from earley.parsing.trees.nodes import building
from earley.render.documents import blocks as doc
from earley.render.formats.terminal.text import hanging, indented, line, narrower, padded
from fstruct.display.matrix import Matrix, matrix_of
from fstruct.structure import graph_of

T = TypeVar("T")

_DEEPEST_INDENT = 60  # below it a number stands for the guides, or the output would be quadratic
_COLUMN_GAP = 4  # between pictures
_CACHED_TEXTS = 1000  # a `Text` is slow to make, and a large tree has few different labels


def picture_lines(block: doc.Pictures, width: int | None) -> Iterator[Text]:
    def captioned(caption: str, subject: doc.Subject) -> Iterator[Text]:
        if caption:
            yield line((caption, block.caption_tone))
        yield from _subject_lines(subject, width)

    if len(block.subjects) == 1:
        return captioned(*block.subjects[0])
    return _side_by_side([list(captioned(*each)) for each in block.subjects], width)


def _side_by_side(blocks: list[list[Text]], width: int | None) -> Iterator[Text]:
    """The blocks as columns, or one below the other where the columns would not fit."""
    widths = [max((row.cell_len for row in block), default=0) + _COLUMN_GAP for block in blocks]
    if width and sum(widths) - _COLUMN_GAP > width:
        for number, block in enumerate(blocks):
            if number > 0:
                yield Text()
            yield from block
        return
    for cells in zip_longest(*blocks, fillvalue=Text()):
        row = Text().join(map(padded, cells, widths))
        row.rstrip()
        yield row


def _subject_lines(subject: doc.Subject, width: int | None) -> Iterable[Text]:
    match subject:
        case doc.MarkedTree(tree, marks, features):
            return tree_lines(tree.showing(also=features) if features else tree, width, marks)
        case doc.MarkedStructure(structure, path):
            rows = _matrix_lines(matrix_of(graph_of(structure), path), is_end=False)
            return [text + line((" ←", "bad")) if is_end else text for text, is_end in rows]
        case doc.ProofTree():
            return indented(outline(subject, _proved, narrower(width)))


def _proved(proof: doc.ProofTree) -> tuple[Text, Sequence[doc.ProofTree]]:
    reason = "see above" if proof.is_repeated else proof.operation
    return line(proof.item, "  ", (f"{reason} ({proof.number})", "faint")), proof.children


def outline(
    root: T, expand: Callable[[T], tuple[Text, Sequence[T]]], width: int | None
) -> Iterator[Text]:
    """Yield the lines of a tree of any type, one node a line.

    `expand` is called in preorder, and returns a node's label and children.
    """
    guides: list[str] = []  # for each level, what stands below its branch
    stack = [(root, 0, True)]
    while stack:
        node, depth, is_last = stack.pop()
        first = rest = ""
        if depth:
            del guides[depth - 1 :]
            indent = "".join(guides) if depth <= _DEEPEST_INDENT else f"({depth} levels deep) "
            branch, guide = ("└─ ", "   ") if is_last else ("├─ ", "│  ")
            guides.append(guide)
            first, rest = indent + branch, indent + guide
        label, children = expand(node)
        if children:
            stack.append((children[-1], depth + 1, True))
            for child in reversed(children[:-1]):
                stack.append((child, depth + 1, False))
        yield from hanging(label, first, rest + ("│   " if children else "    "), width)


def tree_lines(
    tree: Tree, width: int | None, marks: Mapping[int, str] | None = None
) -> Iterator[Text]:
    """Yield the lines of `tree`: each node with its features.

    A node that has only words below it shows them beside its label. `marks` has a remark for some
    nodes, by their index in preorder.
    """
    with building(tree.size):
        tree = tree.showing()
        labels = list(tree.labels())
        root: doc.DrawnNode | str = doc.drawn_nodes(tree, keep=marks or ())[-1]
    text_of = lru_cache(_CACHED_TEXTS)(_node_text)

    def expand(part: doc.DrawnNode | str) -> tuple[Text, Sequence[doc.DrawnNode | str]]:
        if isinstance(part, str):
            return text_of(None, (part,)), ()
        words = tuple([child for child in part.children if isinstance(child, str)])
        has_daughters = len(words) < len(part.children)
        label = text_of(labels[part.number], None if has_daughters else words)
        if marks and part.number in marks:
            label = label + line("  ", (marks[part.number], "bad"))
        return label, part.children if has_daughters else ()

    return outline(root, expand, width)


def _node_text(label: str | None, words: tuple[str, ...] | None) -> Text:
    """Return a `label`, some `words`, or the label with the words beside it."""
    text = Text()
    if label is not None:
        name, bracket, features = label.partition("[")
        text = line((name, "code"), bracket + features, "" if words is None else "  ")
    if words is not None:
        text += line((" ".join(words), "word") if words else ("ε", "faint"))
    return text


class _MatrixLine(NamedTuple):
    text: Text
    is_end: bool  # whether the marked path ends in this line


def _matrix_lines(matrix: Matrix, is_end: bool) -> list[_MatrixLine]:
    """Return the lines of `matrix`. With `is_end`, the marked path ends at this value."""
    tag = Text.assemble((f"[{matrix.tag}]", "reverse")) if matrix.tag else Text()
    if not matrix.rows:
        space = " " if matrix.tag and matrix.text else ""
        return [_MatrixLine(tag + line(space, (matrix.text, "bad" if is_end else "plain")), is_end)]
    inner = [_MatrixLine(line((matrix.text, "code")), False)] if matrix.text else []
    label_width = doc.widest(row.label for row in matrix.rows) + 1
    for label, value, is_marked in matrix.rows:
        ends_here = is_marked and not any(row.is_marked for row in value.rows)
        heading = line((label, "bad" if is_marked else "plain"))
        for text, ends in _matrix_lines(value, ends_here):
            inner.append(_MatrixLine(padded(heading, label_width) + text, ends))
            heading = Text()
    if is_end:
        inner[0] = inner[0]._replace(is_end=True)
    width = max(each.text.cell_len for each in inner)
    brackets = ["[]"] if len(inner) == 1 else ["⎡⎤", *["⎢⎥"] * (len(inner) - 2), "⎣⎦"]
    margins = [tag] + [Text(" " * tag.cell_len)] * (len(inner) - 1)
    return [
        _MatrixLine(margin + pair[0] + padded(text, width) + pair[1], ends)
        for margin, pair, (text, ends) in zip(margins, brackets, inner, strict=True)
    ]
