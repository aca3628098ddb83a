"""Graphs as plain data, in the shape that the JSON output has."""

from collections.abc import Mapping
from typing import Any

from fstruct.logic.expressions import Term
from fstruct.notation.writer import Writer, type_at
from fstruct.support.trampoline import Recursion, run
from fstruct.types.unifier import compact
from fstruct.values.atoms import NONE, AtomSet, to_python
from fstruct.values.formulas import Collection, Filler, Formula, Hole
from fstruct.values.graph import NAME, SLASH, Graph, ListOf, Path, Ref, in_degrees, is_typed, links

_KEYS = {NAME: "$name", SLASH: "$slash"}
_MAX_VALUES = 100_000
"""A shared structure is written at each of its places, until the data has so many values. After
that it is referred to by its path, since sharing at every level makes the text exponential."""


def path_data(path: Path) -> list[str]:
    return [_KEYS.get(feature, feature) for feature in path]


def value_data(graph: Graph) -> Any:
    """Return the first root of `graph` as plain data. A shared value becomes one Python object."""
    if is_typed(graph):
        return _typed_data(compact(graph))
    return run(_Converter(graph).convert(graph.roots[0]))


def _typed_data(graph: Graph) -> Any:
    """A structure has its type under "$type". One that says no more is just the name of its type.

    A shared structure is written out at its shortest path only, or the text could be huge.
    """
    data: list[Any] = []
    for index, (_, arcs) in enumerate(graph.nodes):
        type_ = type_at(graph, index)
        if arcs:
            data.append({"$type": type_.name})
        else:
            data.append(type_.name if type_.text is None else type_.text)
    paths: dict[int, Path] = {0: ()}
    for index, node in enumerate(graph.nodes):
        for feature, target in links(node):
            is_repeated = target in paths and graph.nodes[target][1]
            path = paths.setdefault(target, (*paths[index], feature))
            same = {"$type": type_at(graph, target).name, "$same_as": list(path)}
            data[index][feature] = same if is_repeated else data[target]
    return data[0]


def shared_paths(graph: Graph) -> list[list[list[str]]]:
    """Return a list of paths for each shared value: one path through each arc that leads to it."""
    if len(graph.nodes) < 2:
        return []
    degrees = in_degrees(graph)
    first_path: dict[int, Path] = {0: ()}
    groups: dict[int, list[list[str]]] = {}
    for index, node in enumerate(graph.nodes):
        if index in first_path and not isinstance(node[0], Formula):
            for feature, ref in links(node):
                path = (*first_path[index], feature)
                first_path.setdefault(ref, path)
                if degrees[ref] > 1:
                    groups.setdefault(ref, []).append(path_data(path))
    return [paths for paths in groups.values() if len(paths) > 1]


class _Converter:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._done: dict[int, Any] = {}
        self._degrees = in_degrees(graph)
        self._path: list[str] = []
        self._count = 0  # the values so far, a shared one once for each of its places
        self._shared: dict[int, tuple[int, list[str]]] = {}  # each with its size and first path
        self._name_of = Writer(graph).variable

    def convert(self, ref: Ref) -> Recursion[Any]:
        if not isinstance(ref, int):
            return (yield self._item(ref, {}))
        if ref in self._shared:
            size, path = self._shared[ref]
            if size > 1 and self._count + size > _MAX_VALUES:
                return {"$same_as": path}
            self._count += size
        elif ref not in self._done:
            before = self._count
            self._count += 1
            self._done[ref] = yield from self._node(ref)
            if self._degrees[ref] > 1:
                self._shared[ref] = self._count - before, self._path.copy()
        return self._done[ref]

    def _node(self, index: int) -> Recursion[Any]:
        kind, arcs = self._graph.nodes[index]
        if kind is None:
            return None
        if isinstance(kind, Formula):
            return (yield self._item(kind, dict(arcs)))
        if isinstance(kind, AtomSet):
            atoms = [{"$none": True} if atom is None else atom for atom in kind.atoms]
            return {"$not" if kind.negated else "$any": atoms}
        values: dict[str, Any] = {}
        for feature, ref in arcs:
            self._path.append(_KEYS.get(feature, feature))
            value = yield self.convert(ref)
            values[self._path.pop()] = value
        return [values[str(i)] for i in range(kind.length)] if isinstance(kind, ListOf) else values

    def _item(self, item: Filler, holes: Mapping[str, Any]) -> Recursion[Any]:
        if isinstance(item, Hole):
            return (yield self.convert(holes[str(item.index)]))
        if isinstance(item, Collection):
            members = []
            for member in item.items:
                members.append((yield self._item(member, holes)))
            return {"$set" if item.is_set else "$seq": members}
        if isinstance(item, Formula):
            assert isinstance(item, Term)
            return {"$term": item.spell(lambda hole: self._name_of(holes[str(hole)]))}
        return {"$none": True} if item == NONE else to_python(item)
