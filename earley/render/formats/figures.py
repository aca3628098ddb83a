"""What the drawn formats draw. They have room for everything, and so need few kinds of block.

Each picture is a figure: a tree with a matrix at each node.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from textwrap import wrap
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar, cast

from earley.diagnosis.value_flow import ValueFlow
from earley.parsing.classroom.traces import Sketch
from earley.parsing.trees import Tree
from earley.render.documents import blocks as doc
from earley.render.wording.phrases import EMPTY_SENTENCE, listing, quoted
from fstruct.display.matrix import Matrices, Matrix, MatrixRow, matrix_of
from fstruct.structure import graph_of
from fstruct.support.trampoline import Recursion, run
from fstruct.values.graph import Path

if TYPE_CHECKING:
    from earley.parsing.typed.trees import TypedTree

T = TypeVar("T")
_MAX_ORIGINS = 4  # the words and rules that are named for one value
_PROOF_COLUMNS = 44  # an item in a proof is wrapped at this width


class Figures(NamedTuple):
    """Trees or single matrices, side by side, each under its caption."""

    figures: Sequence[tuple[str, "Figure"]]


SimpleBlock: TypeAlias = doc.Prose | doc.Words | Figures | doc.Table


def simplified(blocks: Iterable[doc.Block]) -> Iterator[SimpleBlock | doc.Pages]:
    """Yield `blocks` as simple ones. `Pages` are left as they are, with all that they hold."""
    for block in blocks:
        match block:
            case doc.Prose(text, tone):
                yield doc.Prose(text, "faint" if tone == "warning" else tone)
            case doc.TonedLine(pieces, prefix, _, tone):
                texts = [piece if isinstance(piece, str) else piece.text for piece in pieces]
                yield doc.Prose(prefix + "".join(texts), tone)
            case doc.Verdict(sentence, (text, tone), place):
                yield doc.Prose(sentence or EMPTY_SENTENCE, "title")
                yield from simplified([doc.Prose(f"{place}: {text}" if place else text, tone)])
            case doc.QuotedRule(lead, text, place):
                if lead:
                    yield doc.Prose(lead)
                yield doc.Prose(f"{text}   ({place})", "code")
            case doc.Words(tokens, marked):
                yield doc.Words([*tokens, "…"] if len(tokens) in marked else tokens, marked)
            case doc.Pictures(subjects):
                yield Figures([(caption, figure_of(subject)) for caption, subject in subjects])
            case doc.Table(rows=rows) if any(row.room for row in rows):
                with_room = [row._replace(remarks=[doc.Prose(" ")] * row.room) for row in rows]
                yield block._replace(rows=with_room)
            case doc.Table() | doc.Pages():
                yield block
            case doc.Indented(inner) | doc.Abridged(inner):
                yield from simplified(inner)


def flattened(blocks: Iterable[doc.Block]) -> Iterator[SimpleBlock]:
    """Yield `blocks` as simple ones, with all their pages one after the other."""
    for block in simplified(blocks):
        if isinstance(block, doc.Pages):
            for page in block.pages:
                yield from flattened(page)
        else:
            yield block


class Figure(NamedTuple):
    """A node of a drawn tree."""

    label: Matrix
    children: "tuple[Figure, ...]" = ()
    is_word: bool = False
    mark: str = ""
    is_on_path: bool = False  # whether a clashing value is passed from this node up to its mother
    rule: tuple[str, str] | None = None
    """The file and line of the rule that built this node, and its text."""
    lines: Sequence[str] = ()  # text below the label
    details: Callable[[], Matrix] | None = None
    """Makes a matrix that only a browser shows, folded, below the label."""

    def walk(self) -> "Iterator[tuple[Figure | None, int]]":
        """Yield the nodes in preorder, each with its depth. None comes after a node's children.

        This is the order of nested text. To build that with `folded` would copy it at each level.
        """
        stack: list[tuple[Figure | None, int]] = [(self, 0)]
        while stack:
            node, depth = stack.pop()
            yield node, depth
            if node and node.children:
                stack.append((None, depth))
                stack += [(child, depth + 1) for child in reversed(node.children)]


def folded(root: Any, combine: Callable[[Any, list[T]], T]) -> T:
    """Return the result of `combine` for `root`, given its results for the `children`."""

    def visit(node: Any) -> Recursion[T]:
        below = []
        for child in node.children:
            below.append((yield visit(child)))
        return combine(node, below)

    return run(visit(root))


def figure_of(subject: doc.Subject | Sketch) -> Figure:
    match subject:
        case doc.MarkedTree():
            return _tree_figure(subject)
        case doc.MarkedStructure(structure, path):
            return Figure(matrix_of(graph_of(structure), path))
        case doc.ProofTree():
            return folded(subject, _proof_figure)
        case Sketch():
            return folded(subject, _sketch_figure)


def _proof_figure(proof: doc.ProofTree, premises: list[Figure]) -> Figure:
    reason = "as before" if proof.is_repeated else proof.operation
    label = Matrix(f"{reason} ({proof.number})")
    return Figure(label, tuple(premises), lines=wrap(proof.item, _PROOF_COLUMNS))


def _sketch_figure(sketch: Sketch, children: list[Figure]) -> Figure:
    return Figure(Matrix(sketch.label), tuple(children), sketch.is_word)


def _tree_figure(marked: doc.MarkedTree) -> Figure:
    drawn = doc.drawn_nodes(marked.tree, keep={*marked.marks, *marked.paths})
    labelled = _typed_nodes if marked.tree.rule_name else _untyped_nodes
    figures = labelled(marked, sorted(each.number for each in drawn))
    for node, number, parts in drawn:
        is_on_path = number in marked.on_path
        children = []
        for part in parts or ["ε"]:
            if isinstance(part, str):
                is_source = is_on_path and node.rule.is_entry
                children.append(Figure(Matrix(part), is_word=True, is_on_path=is_source))
            else:
                children.append(figures.pop(part.number))
        source = node.rule.source
        figures[number] = figures[number]._replace(
            children=tuple(children),
            mark=marked.marks.get(number, ""),
            is_on_path=is_on_path,
            rule=(source.place, node.rule.text) if source.statement.number else None,
        )
    return figures[0]


def _untyped_nodes(marked: doc.MarkedTree, numbers: list[int]) -> dict[int, Figure]:
    """Return the nodes with these `numbers`, still without children. They share their tags."""
    nodes = list(marked.tree.subtrees())
    features = [*marked.features, *(path[0] for path in marked.paths.values() if path)]
    shown = marked.tree.showing(also=features)
    flow = ValueFlow(nodes)
    matrices = Matrices(shown.whole_graph(), flow.graph, cache(partial(_origin, nodes, flow)))
    return {at: Figure(matrices.of_root(at, marked.paths.get(at))) for at in numbers}


def _origin(nodes: Sequence[Tree], flow: ValueFlow, value: int) -> str:
    """Return the words and rules that write one value of the tree."""
    texts = []
    for source in flow.sources(value)[:_MAX_ORIGINS]:
        node = nodes[source.node]
        if node.rule.is_entry:
            texts.append(f"{quoted(' '.join(node.leaves))} ({node.rule.source.place})")
        else:
            texts.append(f"the rule for {node.category} ({node.rule.source.place})")
    return f"from {listing(dict.fromkeys(texts))}" if texts else ""


def _typed_nodes(marked: doc.MarkedTree, numbers: list[int]) -> dict[int, Figure]:
    """Return the same for a typed grammar. A node has the name of its rule, and its whole sign."""
    nodes = cast("list[TypedTree]", list(marked.tree.showing().subtrees()))
    shows_whole_signs = marked.tree.drawing.shown is None
    figures = {}
    for number in numbers:
        node = nodes[number]
        rows = tuple(MatrixRow(name, matrix_of(value)) for name, value in node.picked_values())
        sign = None if shows_whole_signs else partial(_sign, node, marked.paths.get(number))
        figures[number] = Figure(Matrix(node.category, rows), lines=[node.rule_name], details=sign)
    return figures


def _sign(node: Tree, marked: Path | None) -> Matrix:
    return matrix_of(node.graph, marked)
