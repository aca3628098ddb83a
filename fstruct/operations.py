"""Unification, subsumption and clashes, on `FStruct`."""

from dataclasses import dataclass

from fstruct.notation.writer import write_value
from fstruct.structure import FStruct, Value, graph_of, graph_of_value, value_of, view
from fstruct.unification import nondestructive
from fstruct.unification.quasi_destructive import unify_graphs
from fstruct.unification.subsumption import subsumes_graph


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
        path = ".".join(self.path) or "the top"
        if self.is_cycle:
            return f"at {path}, the result would contain itself (a cycle)"
        left, right = (write_value(graph_of_value(side)) for side in (self.left, self.right))
        return f"at {path}, {left} clashes with {right}"


def unify(left: FStruct, right: FStruct) -> FStruct | None:
    """Return the most general structure that both arguments subsume, or None if there is none."""
    graph = unify_graphs(graph_of(left), graph_of(right))
    return None if graph is None else view(graph)


def subsumes(general: FStruct, specific: FStruct) -> bool:
    """Return whether `specific` contains all the information in `general`."""
    return subsumes_graph(graph_of(general), graph_of(specific))


def explain(left: FStruct, right: FStruct) -> list[Clash]:
    """Return the clashes between two structures, shortest paths first; [] if they unify."""
    _, conflicts = nondestructive.unify_graphs(graph_of(left), graph_of(right))
    return [Clash(c.path, value_of(c.left), value_of(c.right), c.is_cycle) for c in conflicts]
