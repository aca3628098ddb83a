"""The parts of a grammar as numbered records of JSON, from which each can be built alone.

A record is a string, a number, a truth value or null, or else a list: the name of a type, and the
numbers of the records of its parts. Only the types in `_MAKERS` can be named, so a record cannot
run code. Equal values share one record.
"""

import json
import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from fstruct.notation import syntax
from fstruct.values.atoms import AtomSet, Scalar, TypeNames
from fstruct.values.graph import Graph, ListOf, Node
from grammar.files.source import Line, Source
from grammar.rule import Group, Origin, Pattern, Rule, Word

_NAMED_TUPLES: list[Any] = [
    *(Scalar, ListOf, Line, Source, Group, Origin, Word),
    *(syntax.Variable, syntax.Macro, syntax.Reference, syntax.Tagged, syntax.Choice),
    *(syntax.TermText, syntax.Items, syntax.Feature, syntax.Flat, syntax.Structure),
]
_SIMPLE = {str, int, float, bool, type(None)}
_WITH_MEMBERS = {tuple, frozenset, *_NAMED_TUPLES}
_MAKERS: dict[str, Callable[..., object]] = {
    **{kind.__name__: kind for kind in _NAMED_TUPLES},
    "tuple": lambda *parts: parts,
    "frozenset": lambda *parts: frozenset(parts),
    "dict": lambda *pairs: dict(pairs),
    "Graph": lambda roots, *nodes: Graph(roots, nodes),
    "Node": lambda kind, *arcs: (kind, arcs),
    "Pattern": Pattern,
    "Rule": lambda name, body, graph, probability, source, variables: Rule(
        name, body, graph, probability=probability, source=source, variables=variables
    ),
}


class UnpackableError(Exception):
    """A value has a type for which there is no record, such as a logic term."""


class ValuePacker:
    """Collects the records of values. `lines` has the JSON of each, with a line break.

    Two graphs or patterns share a record only if they are one object. So the unpacked rules share
    them exactly as the original rules do.
    """

    def __init__(self) -> None:
        self.lines = bytearray()
        self._count = 0
        self._numbers: dict[Hashable, int] = {}
        self._objects: dict[int, int] = {}
        """By `id`. So the caller must keep the graphs and patterns alive."""
        self._nodes: dict[Node, int] = {}

    def number(self, value: Any) -> int:
        """Return the number of the record for `value`. Raises `UnpackableError`."""
        kind = type(value)
        if kind in _SIMPLE:
            key = value, kind.__name__  # without its type, 1 would equal True
            if key not in self._numbers:
                self._numbers[key] = self._added(json.dumps(value))
            return self._numbers[key]
        if kind in _WITH_MEMBERS:
            return self._compound(kind.__name__, *map(self.number, value))
        if kind is dict:
            return self._compound("dict", *map(self.number, value.items()))
        if kind is AtomSet:
            return self._compound("AtomSet", self.number(value.members), self.number(value.negated))
        if id(value) not in self._objects:
            self._objects[id(value)] = self._added(_line(kind.__name__, self._parts(value)))
        return self._objects[id(value)]

    def _parts(self, value: object) -> list[int]:
        if type(value) is Graph:
            return [self.number(value.roots), *map(self._node, value.nodes)]
        if type(value) is Pattern:
            return list(map(self.number, (value.whole, value.parts, value.size)))
        if type(value) is Rule and not value.origin:
            details = value.graph, value.probability, value.source, value.variables
            return list(map(self.number, (value.name, value.body, *details)))
        raise UnpackableError(type(value).__name__)

    def _node(self, node: Node) -> int:
        number = self._nodes.get(node)
        if number is None:
            kind, arcs = node
            parts = map(self.number, (kind, *arcs))
            number = self._nodes[node] = self._compound("Node", *parts)
        return number

    def _compound(self, name: str, *parts: int) -> int:
        line = _line(name, parts)
        number = self._numbers.get(line)
        if number is None:
            number = self._numbers[line] = self._added(line)
        return number

    def _added(self, line: str) -> int:
        self.lines += f"{line}\n".encode()
        self._count += 1
        return self._count - 1


def _line(name: str, parts: Iterable[int]) -> str:
    return ",".join([f'["{name}"', *map(str, parts)]) + "]"


class Values(dict[int, Any]):
    """The values of records, by number. Each is built when it is first looked up."""

    def __init__(self, lines: Sequence[bytes]) -> None:
        """`lines` has the JSON of each record."""
        super().__init__()
        self._lines = lines
        self.type_names: TypeNames = {}
        """The grammar's names for sets of atoms. Set them before any such set is looked up."""

    def __missing__(self, number: int) -> Any:
        return self.setdefault(number, self._value(json.loads(self._lines[number].decode())))

    def build_all(self) -> None:
        """Build all values, which is quicker than looking each one up."""
        for number, record in enumerate(all_records(self._lines)):
            if number not in self:
                self.setdefault(number, self._value(record))

    def _value(self, record: Any) -> object:
        if type(record) is not list:
            return sys.intern(record) if type(record) is str else record
        name, *numbers = record
        parts = map(self.__getitem__, numbers)
        if name == "AtomSet":
            members, negated = parts
            return AtomSet(members, negated, self.type_names)
        return _MAKERS[name](*parts)


def all_records(lines: Sequence[bytes]) -> list[Any]:
    """Return the record on each of `lines`. One call of the JSON reader is quicker than many."""
    records: list[Any] = json.loads(b"[%b]" % b",".join(lines))
    return records
