"""`FStruct`, the public class for feature structures: a read-only view of a `Graph`."""

import unicodedata
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, TypeAlias, cast

from frozendict import frozendict

from fstruct.display.matrix import matrix_of
from fstruct.errors import NotationError, ReadError, refusing_deep_recursion
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.logic.expressions import Term
from fstruct.notation.declarations import Declarations
from fstruct.notation.writer import write_graph
from fstruct.support.trampoline import Recursion, run
from fstruct.types.unifier import compact
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.atoms import AtomSet, PythonAtom, Scalar, from_python, to_python
from fstruct.values.formulas import Collection, Filler, Formula, Hole
from fstruct.values.graph import Graph, Kind, ListOf, Ref, structure_kind
from fstruct.values.types import Type
from fstruct.values.walks import subgraph

Value: TypeAlias = "PythonAtom | FStruct | AtomSet | Term | tuple[Value, ...] | frozenset[Value]"


class FStruct(Mapping[str | int, Value]):
    """An immutable feature structure: a mapping from features to values, with sharing.

    Two structures are equal when they subsume each other. An empty structure is a variable, and
    a list has the features 0, 1 and so on. Within one structure, shared values are one object.
    In a typed grammar, every value but a string is a structure with a `type`.
    """

    def __init__(self, features: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        """Build a structure without sharing, from atoms, mappings, lists and other structures."""
        self._whole = graph_of_value({**(features or {}), **more})
        self._index = 0
        self._parts = {0: self}

    @classmethod
    def from_string(cls, text: str, *, limits: Limits = DEFAULT_LIMITS) -> "FStruct":
        """Read the bracket notation. Raises `ReadError`."""
        # imported here to keep start-up short
        from fstruct.notation.builder import Builder
        from fstruct.notation.parser import parse_structure

        text = unicodedata.normalize("NFC", text)
        builder = Builder(Declarations(limits))
        try:
            with refusing_deep_recursion("a value is nested too deeply"):
                return view(builder.finish([builder.value(parse_structure(text))])[0])
        except NotationError as mistake:
            raise ReadError([mistake.located(text, "<string>")]) from None

    @cached_property
    def _graph(self) -> Graph:
        if self._whole.roots == (self._index,):
            return self._whole
        return subgraph(self._whole, self._index)

    @cached_property
    def arcs(self) -> frozendict[str | int, Value]:
        """The features and their values."""
        kind, arcs = self._whole.nodes[self._index]
        if isinstance(kind, ListOf):
            return frozendict(sorted((int(index), self._value(ref)) for index, ref in arcs))
        return frozendict((feature, self._value(ref)) for feature, ref in arcs)

    @property
    def is_list(self) -> bool:
        return isinstance(self._whole.nodes[self._index][0], ListOf)

    @property
    def type(self) -> str | None:
        """The name of its type, if it comes from a typed grammar; otherwise None."""
        kind = self._whole.nodes[self._index][0]
        return kind.name if isinstance(kind, Type) else None

    def _value(self, ref: Ref) -> Value:
        if not isinstance(ref, int):
            return self._item(ref, {})
        kind, arcs = self._whole.nodes[ref]
        if isinstance(kind, AtomSet):
            return kind
        if isinstance(kind, Type) and kind.text is not None:
            return kind.text
        if isinstance(kind, Formula):
            return self._item(kind, dict(arcs))
        if ref not in self._parts:
            self._parts.setdefault(ref, _part(self._whole, ref, self._parts))
        return self._parts[ref]

    def _item(self, item: Filler, holes: Mapping[str, Ref]) -> Value:
        if isinstance(item, Hole):
            return self._value(holes[str(item.index)])
        if isinstance(item, Collection):
            return item.fold(lambda member: self._item(member, holes), _python_collection)
        return cast(Term, item) if isinstance(item, Formula) else to_python(item)

    def __getitem__(self, key: str | int | tuple[str | int, ...]) -> Any:
        """Return the value of a feature, or of a path: `structure["AGR", "NUM"]`."""
        value: Value = self
        for feature in key if isinstance(key, tuple) else (key,):
            if not isinstance(value, FStruct) or feature not in value.arcs:
                raise KeyError(key)
            value = value.arcs[feature]
        return value

    def __iter__(self) -> Iterator[str | int]:
        return iter(self.arcs)

    def __len__(self) -> int:
        return len(self._whole.nodes[self._index][1])

    def __bool__(self) -> bool:
        """Always true, so that `if unify(a, b)` asks whether they unify."""
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FStruct) and self._graph == other._graph

    def __hash__(self) -> int:
        return hash(self._graph)

    def __str__(self) -> str:
        return write_graph(compact(self._graph) if self.type else self._graph)

    def __repr__(self) -> str:
        return f"<FStruct {self}>" if self.type else f"FStruct.from_string({str(self)!r})"

    def _repr_html_(self) -> str:
        from fstruct.display import html  # only notebooks need it

        return html.fragment(html.matrix(matrix_of(self._graph)))

    def __reduce__(self) -> tuple[Any, ...]:
        return view, (self._graph,)


def _python_collection(collection: Collection, values: list[Value]) -> Value:
    return frozenset(values) if collection.is_set else tuple(values)


def _part(whole: Graph, index: int, parts: dict[int, FStruct]) -> FStruct:
    """Return a view of node `index`. All views of `whole` share `parts`, one for each node."""
    structure = FStruct.__new__(FStruct)
    structure._whole = whole
    structure._index = index
    structure._parts = parts
    return structure


def view(graph: Graph, position: int = 0) -> FStruct:
    """Return the `FStruct` at root `position` of `graph`."""
    root = graph.roots[position]
    assert isinstance(root, int)
    return _part(graph, root, {})


def value_of(graph: Graph) -> Value:
    """Return the first root of `graph` as a Python value. It need not be a structure."""
    return _part(graph, 0, {})._value(graph.roots[0])


def graph_of(structure: FStruct) -> Graph:
    """Return the canonical graph of `structure`."""
    if not isinstance(structure, FStruct):
        kind = type(structure).__name__
        raise TypeError(f"expected an FStruct, not {kind}; FStruct.from_string reads the notation")
    return structure._graph


def graph_of_value(whole: object) -> Graph:
    """Return the canonical graph of a `Value`, or of Python's containers to any depth."""
    unifier = Unifier()
    enclosing: set[int] = set()

    def build(value: object) -> Recursion[Ref]:
        if isinstance(value, FStruct):
            return unifier.add(value._graph)[0]
        if isinstance(value, Scalar):
            return value
        if isinstance(value, str | int | None):
            return from_python(value)
        if isinstance(value, AtomSet):
            return unifier.new(value)
        if isinstance(value, Term):
            return unifier.new(value, {str(hole): unifier.new() for hole in value.holes})
        if isinstance(value, Mapping) and all(isinstance(feature, str) for feature in value):
            parts = dict(value)
        elif isinstance(value, list | tuple | set | frozenset):
            parts = {str(index): inner for index, inner in enumerate(value)}
        else:
            raise TypeError(f"{value!r} cannot be the value of a feature")
        if id(value) in enclosing:
            raise ValueError("a structure cannot contain itself")
        enclosing.add(id(value))
        arcs = {}
        for feature, inner in parts.items():
            arcs[feature] = yield build(inner)
        enclosing.remove(id(value))
        return unifier.new(_kind_of(value, arcs), arcs)

    return unifier.copy([run(build(whole))])


def _kind_of(container: object, arcs: dict[str, Ref]) -> Kind:
    if isinstance(container, Mapping):
        return structure_kind(arcs)
    if isinstance(container, list):
        return ListOf(len(arcs)) if arcs else None
    holes: tuple[Filler, ...] = tuple(map(Hole, range(len(arcs))))
    return Collection(holes, is_set=not isinstance(container, tuple), joined=False)
