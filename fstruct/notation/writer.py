"""Writes a graph in the bracket notation, or a typed one in TDL. It reads back unchanged."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from string import ascii_lowercase

from fstruct.logic.expressions import Term
from fstruct.notation.combining_marks import without_marks
from fstruct.support.trampoline import Recursion, run
from fstruct.values.atoms import FALSE, TRUE, AtomSet, write_atom
from fstruct.values.formulas import Formula
from fstruct.values.graph import FRESH, NAME, SLASH, Graph, ListOf, Ref, in_degrees, is_typed
from fstruct.values.types import CONS, FIRST, NULL, REST, Type

_CATEGORY_NAME = re.compile(r"\w[\w-]*|-+\w[\w-]*")


class Writer:
    """Writes the roots of one graph, with one set of variables and tags among them."""

    def __init__(self, graph: Graph, names: Mapping[int, str] | None = None) -> None:
        self._nodes = graph.nodes
        self._degrees = in_degrees(graph)
        self._names = dict(names or {})
        self._unused_names = _names_except({name[1:] for name in self._names.values()})
        self._tags: dict[int, int] = {}
        self._tag_numbers = count(1)

    def category(self, ref: Ref) -> str:
        """Return `ref` as text. A structure that has only a name is written `NP`, not `NP[]`."""
        return run(self._write(ref, as_category=True))

    def value(self, ref: Ref) -> str:
        return run(self._write(ref))

    def untagged(self, node: int) -> str:
        """Return the value of `node` as text without a tag, even if it is shared."""
        degree, self._degrees[node] = self._degrees[node], 1
        text = self.value(node)
        self._degrees[node] = degree
        return text

    def variable(self, node: int) -> str:
        """Return the name of the variable at `node`, choosing an unused one the first time."""
        if node not in self._names:
            sign = "@" if self._nodes[node][0] == FRESH else "?"
            self._names[node] = sign + next(self._unused_names)
        return self._names[node]

    def _write(self, ref: Ref, as_category: bool = False) -> Recursion[str]:
        if isinstance(ref, Formula):
            return ref.write(str)
        if not isinstance(ref, int):
            return write_atom(ref)
        kind, arcs = self._nodes[ref]
        if kind is None:
            return self.variable(ref) if self._degrees[ref] > 1 or ref in self._names else "[]"
        if ref in self._tags:
            return f"->({self._tags[ref]})"
        tag = ""
        if self._degrees[ref] > 1:
            self._tags[ref] = next(self._tag_numbers)
            tag = f"({self._tags[ref]})"
        if isinstance(kind, AtomSet):
            return f"{tag}{kind}"
        if isinstance(kind, Formula):
            return tag + (yield from self._formula(kind, dict(arcs)))
        if isinstance(kind, ListOf):
            elements = []
            for _, element in sorted(arcs, key=lambda arc: int(arc[0])):
                elements.append((yield self._write(element)))
            return f"{tag}[{', '.join(elements)}]"
        return tag + (yield from self._structure(dict(arcs), as_category))

    def _formula(self, formula: Formula, arcs: dict[str, Ref]) -> Recursion[str]:
        texts = {}
        for hole in formula.holes:
            node = arcs[str(hole)]
            assert isinstance(node, int), "atoms are filled in"
            if isinstance(formula, Term) or self._nodes[node][0] in (None, FRESH):
                texts[hole] = self.variable(node)
            else:
                texts[hole] = yield self._write(node)
        return formula.write(texts.__getitem__)

    def _structure(self, arcs: dict[str, Ref], as_category: bool) -> Recursion[str]:
        name = arcs.get(NAME)
        prefix = ""
        if isinstance(name, int) and self._nodes[name][0] is None:
            prefix = self.variable(name)
        elif isinstance(name, str) and _CATEGORY_NAME.fullmatch(without_marks(name)):
            prefix = name
        if prefix:
            del arcs[NAME]
        gap = arcs.pop(SLASH, None)
        entries = []
        for feature, value in arcs.items():
            entries.append((yield from self._feature(feature, value)))
        suffix = ""
        if gap is not None:
            entry, suffix = yield from self._gap(gap)
            if entry:
                entries.append(entry)
        if as_category and prefix and not entries:
            return prefix + suffix
        return f"{prefix}[{', '.join(entries)}]{suffix}"

    def _feature(self, feature: str, value: Ref) -> Recursion[str]:
        if value in (TRUE, FALSE):
            return ("+" if value == TRUE else "-") + feature
        text: str = yield self._write(value)
        return feature + ("" if text.startswith("->") else "=") + text

    def _gap(self, gap: Ref) -> Recursion[tuple[str, str]]:
        """Return the slash as (entry inside the brackets, suffix after them). One is ""."""
        if isinstance(gap, str):
            return f"{SLASH}={gap!r}", ""
        if not isinstance(gap, int) or gap in self._tags:
            return (yield from self._feature(SLASH, gap)), ""
        if self._nodes[gap][0] is None:  # a variable
            if self._degrees[gap] == 1:
                return "", "/[]"
            # Without a tag, `?a` would be the gap's name.
            return f"{SLASH}=({next(self._tag_numbers)}){self.variable(gap)}", ""
        return "", "/" + (yield self._write(gap, as_category=True))


def _names_except(taken: set[str]) -> Iterator[str]:
    """Yield a, b, … z, a1, b1 and so on."""
    for number in count():
        names = (f"{letter}{number or ''}" for letter in ascii_lowercase)
        yield from (name for name in names if name not in taken)


def write_graph(graph: Graph) -> str:
    """Return the first root of `graph` as text, written as a category."""
    return _in_tdl(graph) if is_typed(graph) else Writer(graph).category(graph.roots[0])


def write_value(graph: Graph) -> str:
    """Return the first root of `graph` as text, written as the value of a feature."""
    return _in_tdl(graph) if is_typed(graph) else Writer(graph).value(graph.roots[0])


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


def _in_tdl(graph: Graph) -> str:
    degrees = in_degrees(graph)
    tags: dict[int, str] = {}

    def write(node: Ref) -> Recursion[str]:
        assert type(node) is int
        if node in tags:
            return tags[node]
        parts = []
        if degrees[node] > 1:
            parts.append(tags.setdefault(node, f"#{len(tags) + 1}"))
        members, rest = list_parts(graph, degrees, node)
        texts = []
        if rest != node:
            for member in members:
                texts.append((yield write(member)))
            end = "" if rest is None else " . " + (yield write(rest))
            parts.append(f"< {', '.join(texts)}{end} >" if texts else "< >")
            return " & ".join(parts)
        for feature, value in graph.nodes[node][1]:
            texts.append(f"{feature} " + (yield write(value)))
        parts.append(type_at(graph, node).name)
        if texts:
            parts.append(f"[ {', '.join(texts)} ]")
        return " & ".join(parts)

    return run(write(graph.roots[0]))
