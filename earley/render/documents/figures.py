"""Trees and feature structures as figures."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

from earley.diagnosis.data import TreeClash, UncheckedValue
from earley.diagnosis.value_flow import ValueFlow
from earley.parsing.classroom.traces import Sketch
from earley.parsing.trees import Tree
from earley.render.documents.blocks import Figure
from earley.render.splicing import drawn_nodes
from earley.render.wording.diagnoses import clash_marks, unchecked_marks
from earley.render.wording.phrases import listing, quoted
from fstruct import FStruct
from fstruct.display.any_matrix import matrix_of
from fstruct.display.matrix import Matrices, Matrix, MatrixRow
from fstruct.structure import graph_of
from fstruct.support.trampoline import Recursion, run
from fstruct.values.graph import Path

if TYPE_CHECKING:
    from earley.parsing.typed.trees import TypedTree

_MOST_ORIGINS = 4
_EMPTY = Figure(Matrix("ε"), is_word=True)


def structure_figure(structure: FStruct, marked: Path | None = None) -> Figure:
    return Figure(matrix_of(graph_of(structure), marked))


def tree_figure(tree: Tree, clashes: Sequence[TreeClash] = ()) -> Figure:
    """Return the figure of `tree`, with the features shown by default and those that clash."""
    paths = {
        side.node: side.path for clash in clashes for side in clash.sides if not side.is_demand
    }
    paths |= {clash.node: clash.path for clash in clashes}
    on_path = _on_path(list(tree.subtrees()), clashes)
    return _marked_figure(tree, paths, clash_marks(clashes), on_path)


def unwanted_figure(tree: Tree, values: Sequence[UncheckedValue]) -> Figure:
    """Return the figure of a reading that should not be, with a mark wherever a value is lost."""
    sides = (side for value in values for side in value.sides if not side.is_demand)
    paths = {side.node: side.path for side in sides}
    paths |= {node: value.path for value in values for node in value.nodes}
    return _marked_figure(tree, paths, unchecked_marks(values), set())


def _marked_figure(
    tree: Tree, paths: Mapping[int | None, Path], marks: Mapping[int, str], on_path: set[int]
) -> Figure:
    drawn = drawn_nodes(tree, keep={*marks, *paths})
    numbers = sorted(each.number for each in drawn)
    labels = _typed_labels(tree) if tree.rule_name else _labels(tree, paths, numbers)
    figures: dict[int, Figure] = {}
    for node, index, parts in drawn:
        is_on_path = index in on_path
        children = [
            Figure(Matrix(part), (), True, "", is_on_path and node.rule.is_entry)
            if isinstance(part, str)
            else figures.pop(part.number)
            for part in parts
        ]
        source = node.rule.source
        rule = (source.place, node.rule.text) if source.statement.number else None
        mark = marks.get(index, "")
        figures[index] = Figure(
            labels[index], tuple(children or [_EMPTY]), False, mark, is_on_path, rule
        )
        if node.rule_name:
            sign = (
                partial(_sign, node, paths.get(index)) if tree.drawing.shown is not None else None
            )
            figures[index] = figures[index]._replace(lines=[node.rule_name], details=sign)
    return figures[0]


def _labels(tree: Tree, paths: Mapping[int | None, Path], numbers: list[int]) -> dict[int, Matrix]:
    nodes = list(tree.subtrees())
    shown = tree.showing(also=[path[0] for path in paths.values() if path])
    flow = ValueFlow(nodes)
    matrices = Matrices(shown.whole_graph(), flow.graph, partial(_origin, nodes, flow))
    return {index: matrices.of_root(index, paths.get(index)) for index in numbers}


def _typed_labels(tree: Tree) -> dict[int, Matrix]:
    labels = {}
    for index, node in enumerate(tree.showing().subtrees()):
        values = cast("TypedTree", node).picked_values()
        rows = (MatrixRow(name, matrix_of(value)) for name, value in values)
        labels[index] = Matrix(node.category, tuple(rows))
    return labels


def _sign(node: Tree, marked: Path | None) -> Matrix:
    return matrix_of(node.graph, marked)


def _origin(nodes: Sequence[Tree], flow: ValueFlow, value: int) -> str:
    """Return the words and rules that write one value of the tree."""
    texts = []
    for node in (nodes[source.node] for source in flow.sources(value)[:_MOST_ORIGINS]):
        who = (
            quoted(" ".join(node.leaves)) if node.rule.is_entry else f"the rule for {node.category}"
        )
        texts.append(f"{who} ({node.rule.source.place})")
    return f"from {listing(dict.fromkeys(texts))}" if texts else ""


def _on_path(nodes: Sequence[Tree], clashes: Sequence[TreeClash]) -> set[int]:
    """Return the indices of the nodes through which a clashing value is passed up.

    They lead from the node where the value began up to the rule in which it clashes.
    """
    index_of = {id(node): index for index, node in enumerate(nodes)}
    mother_of = {
        index_of[id(c)]: index_of[id(n)] for n in nodes for c in n.children if isinstance(c, Tree)
    }
    on_path = set()
    for clash in clashes:
        for side in clash.sides:
            node: int | None = side.node
            while node is not None and node != mother_of.get(clash.node):
                on_path.add(node)
                node = mother_of.get(node)
    return on_path


def sketch_figure(sketch: Sketch) -> Figure:
    def convert(part: Sketch) -> Recursion[Figure]:
        children = []
        for child in part.children:
            children.append((yield convert(child)))
        return Figure(Matrix(part.label), tuple(children), part.is_word)

    return run(convert(sketch))
