"""Trees and feature structures as figures."""

from collections.abc import Sequence
from contextlib import suppress

from earley.classroom.traces import Sketch
from earley.diagnosis.data import TreeClash
from earley.render.documents.blocks import Figure
from earley.render.explaining import clash_marks
from earley.tree import Tree
from fstruct import FStruct, LimitError
from fstruct.display.matrix import Matrices, Matrix
from fstruct.structure import graph_of
from fstruct.support.trampoline import Recursion, run
from fstruct.unification.context import DEFAULT_CONTEXT
from fstruct.unification.relaxed import RelaxingUnifier, boxed
from fstruct.values.graph import Graph, Path, Ref

_EMPTY = Figure(Matrix("ε"), is_word=True)


def structure_figure(structure: FStruct, marked: Path | None = None) -> Figure:
    return Figure(Matrices(graph_of(structure)).of_root(0, marked))


def tree_figure(tree: Tree, clashes: Sequence[TreeClash] = ()) -> Figure:
    """Return the figure of `tree`, with the features shown by default and those that clash."""
    paths = {
        side.node: side.path for clash in clashes for side in clash.sides if not side.is_demand
    }
    paths |= {clash.node: clash.path for clash in clashes}
    nodes = list(tree.subtrees())
    shown = tree.showing(also=[path[0] for path in paths.values() if path])
    matrices = Matrices(shown.whole_graph(), _identities(nodes))
    labels = [matrices.of_root(index, paths.get(index)) for index in range(len(nodes))]
    marks, on_path = clash_marks(clashes), _on_path(nodes, clashes)
    finished: list[Figure] = []
    for index, node in reversed(list(enumerate(nodes))):
        is_on_path = index in on_path
        children = [
            finished.pop()
            if isinstance(child, Tree)
            else Figure(Matrix(child), (), True, "", is_on_path and node.rule.is_entry)
            for child in node.children
        ]
        finished.append(
            Figure(
                labels[index], tuple(children or [_EMPTY]), False, marks.get(index, ""), is_on_path
            )
        )
    return finished[0]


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


def _identities(nodes: Sequence[Tree]) -> Graph | None:
    """Return the categories of `nodes` with each atom in a graph node of its own, or None.

    This shows which equal atoms are one value, shared through a variable. The result is None
    without features, on a cycle, or if a limit is hit.
    """
    unifier = RelaxingUnifier(DEFAULT_CONTEXT)
    mothers: list[Ref] = []
    finished: list[Ref] = []
    with suppress(LimitError):
        for node in reversed(nodes) if nodes[0].has_features else ():
            mother, *daughters = unifier.add(boxed(node.rule.graph, (), False))
            if any(unifier.relax(daughter, finished.pop()) is None for daughter in daughters):
                return None
            finished.append(mother)
            mothers.append(mother)
        return unifier.copy(reversed(mothers)) if mothers else None
    return None


def sketch_figure(sketch: Sketch) -> Figure:
    def convert(part: Sketch) -> Recursion[Figure]:
        children = []
        for child in part.children:
            children.append((yield convert(child)))
        return Figure(Matrix(part.label), tuple(children), part.is_word)

    return run(convert(sketch))
