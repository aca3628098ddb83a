"""Writes a typed graph in TDL. The text reads back as an equal graph."""

from fstruct.support.trampoline import Recursion, run
from fstruct.values.graph import Graph, Ref, in_degrees
from fstruct.values.types import CONS, FIRST, NULL, REST, Type


def type_at(graph: Graph, node: Ref) -> Type:
    return graph.nodes[node][0]  # type: ignore[index, return-value]


def list_parts(graph: Graph, degrees: list[int], node: int) -> tuple[list[int], int | None]:
    """Return the members of the plain list at `node`, and its rest: None if the list is closed.

    A cell with a more specific type, or that is shared, is the rest. So for what is no list, there
    are no members, and the rest is `node`.
    """
    hierarchy = type_at(graph, node).hierarchy
    members: list[int] = []
    while not members or degrees[node] == 1:
        type_, arcs = graph.nodes[node]
        values: dict[str, int] = dict(arcs)  # type: ignore[arg-type]
        if type_ is hierarchy.named(NULL) and not arcs:
            return members, None
        if type_ is not hierarchy.named(CONS) or values.keys() != {FIRST, REST}:
            break
        members.append(values[FIRST])
        node = values[REST]
    return members, node


class TypedWriter:
    """Writes the values of one graph, with one set of tags among them."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._degrees = in_degrees(graph)
        self._tags: dict[int, str] = {}

    def value(self, node: Ref) -> str:
        assert type(node) is int
        return run(self._write(node))

    def _write(self, node: int) -> Recursion[str]:
        if node in self._tags:
            return self._tags[node]
        parts = []
        if self._degrees[node] > 1:
            parts.append(self._tags.setdefault(node, f"#{len(self._tags) + 1}"))
        members, rest = list_parts(self._graph, self._degrees, node)
        texts = []
        if rest != node:
            for member in members:
                texts.append((yield self._write(member)))
            end = "" if rest is None else " . " + (yield self._write(rest))
            parts.append(f"< {', '.join(texts)}{end} >" if texts else "< >")
            return " & ".join(parts)
        for feature, value in self._graph.nodes[node][1]:
            texts.append(f"{feature} " + (yield self._write(value)))  # type: ignore[arg-type]
        parts.append(type_at(self._graph, node).name)
        if texts:
            parts.append(f"[ {', '.join(texts)} ]")
        return " & ".join(parts)
