"""Unification, subsumption and clashes, on `FStruct`."""

from dataclasses import dataclass

from fstruct.notation.writer import write_value
from fstruct.structure import FStruct, Value, graph_of, graph_of_value, value_of, view
from fstruct.types.unifier import TypedUnifier, filled
from fstruct.unification import nondestructive
from fstruct.unification.quasi_destructive import unify_graphs
from fstruct.unification.subsumption import subsumes_graph
from fstruct.values.graph import NAME, SLASH, Graph, is_typed, path_text

_SIGNS = {True: "+", False: "-"}


@dataclass(frozen=True)
class Clash:
    """A reason why two structures do not unify.

    `left` and `right` are the values that clash at `path`. For a cycle, they are the two whole
    structures, and the value at `path` would contain itself.
    """

    path: tuple[str, ...]
    left: Value
    right: Value
    is_cycle: bool = False

    def __str__(self) -> str:
        if self.is_cycle:
            where = path_text(self.path) or "the top"
            return f"at {where}, the result would contain itself (a cycle)"
        left, right = _text(self.left), _text(self.right)
        if not self.path:
            return f"at the top, {left} clashes with {right}"
        path = self.path
        feature = path[-1]
        if path[-2:] == (SLASH, NAME):
            path = path[:-2]
            left, right = f"the gap {left}", f"the gap {right}"
        elif feature == SLASH:
            path = path[:-1]
            left, right = _gap_text(self.left), _gap_text(self.right)
        elif feature == NAME:
            path = path[:-1]
            left, right = f"the name {left}", f"the name {right}"
        elif isinstance(self.left, bool) and isinstance(self.right, bool):
            path = path[:-1]
            left, right = _SIGNS[self.left] + feature, _SIGNS[self.right] + feature
        where = f"at {path_text(path)}, " if path else ""
        return f"{where}{left} clashes with {right}"


def _text(value: Value) -> str:
    return write_value(graph_of_value(value))


def _gap_text(gap: Value) -> str:
    if gap is False:
        return "no gap"
    text = _text(gap).removesuffix("[]")
    return "a gap" if text[:1] in ("", "?") else f"the gap {text}"


def unify(left: FStruct, right: FStruct) -> FStruct | None:
    """Return the most general structure that both arguments subsume, or None if there is none."""
    one, other = _graphs(left, right)
    if not is_typed(one):
        graph = unify_graphs(one, other)
        return None if graph is None else view(graph)
    graph = TypedUnifier().unify_at(one, 0, other)
    return None if graph is None else view(filled(graph))


def subsumes(general: FStruct, specific: FStruct) -> bool:
    """Return whether `specific` contains all the information in `general`."""
    return subsumes_graph(*_graphs(general, specific))


def explain(left: FStruct, right: FStruct) -> list[Clash]:
    """Return the clashes between two structures, shortest paths first; [] if they unify."""
    _, conflicts = nondestructive.unify_graphs(*_graphs(left, right))
    if left.type:  # constraints bring new equations late, so they are not in this order yet
        conflicts.sort(key=lambda each: (each.is_cycle, len(each.path)))
    return [Clash(c.path, value_of(c.left), value_of(c.right), c.is_cycle) for c in conflicts]


def _graphs(left: FStruct, right: FStruct) -> tuple[Graph, Graph]:
    one, other = graph_of(left), graph_of(right)
    if is_typed(one) != is_typed(other):
        raise ValueError("only one of these structures has types; see Grammar.structure")
    return (filled(one), filled(other)) if is_typed(one) else (one, other)
