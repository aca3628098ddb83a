"""The flat form of a feature structure, on which all the algorithms work.

A graph lists its nodes, and an arc names its target by index, so a reentrancy is two arcs with
one index. Atoms sit directly on their arcs and have no identity. Graphs are canonical: nodes are
numbered breadth first, and arcs are sorted. Two graphs are therefore equal as tuples exactly
when they subsume each other, so a graph can be the key of a dict. Renaming one graph apart from
another is adding an offset, so an entry that is used twice never becomes a reentrancy.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple, TypeAlias

from fstruct.values.atoms import AtomSet, SimpleAtom
from fstruct.values.formulas import Formula
from fstruct.values.types import Type

NAME = "*type*"  # the feature that holds a category's name
SLASH = "*slash*"  # the feature that holds a category's gap

STRUCTURE = "structure"
GAPPED = "gapped"
"""The kind of a structure with a slash. It is separate, because a missing slash means "no gap"."""
FRESH = "fresh"  # the kind of an `@x` in a term, which stands for a new variable of the logic


class ListOf(NamedTuple):
    """The kind of a list, whose features are "0", "1" and so on."""

    length: int


Atom: TypeAlias = SimpleAtom | Formula


class Box(NamedTuple):
    """The kind of a node that holds an atom. Only diagnosis uses it: `unification.relaxed`."""

    atom: Atom


Ref: TypeAlias = int | Atom  # what an arc leads to: the index of a node, or an atom
Kind: TypeAlias = str | ListOf | AtomSet | Formula | Box | Type | None
"""What a node is. None means a variable. A formula's arcs "0", "1", … lead to its holes' values."""
Node: TypeAlias = tuple[Kind, tuple[tuple[str, Ref], ...]]
Path: TypeAlias = tuple[str, ...]

VARIABLE: Node = (None, ())


class Graph(NamedTuple):
    """An acyclic graph with any number of roots: a rule has one for each of its categories."""

    roots: tuple[Ref, ...]
    nodes: tuple[Node, ...]


EMPTY = Graph((0,), (VARIABLE,))


def path_text(path: Path) -> str:
    """Return `path` for a message, such as "AGR.NUM". It has no inner name such as `*slash*`."""
    return ".".join({NAME: "name", SLASH: "gap"}.get(feature, feature) for feature in path)


def is_typed(graph: Graph) -> bool:
    """Return whether the nodes of `graph` have types. Either all of them do, or none."""
    return bool(graph.nodes) and type(graph.nodes[0][0]) is Type


def links(node: Node) -> Iterator[tuple[str, int]]:
    """Yield the arcs of `node` that lead to nodes, not to atoms."""
    return ((feature, ref) for feature, ref in node[1] if type(ref) is int)


def in_degrees(graph: Graph) -> list[int]:
    """Return, for each node, the number of roots and arcs that lead to it."""
    degrees = [0] * len(graph.nodes)
    for root in graph.roots:
        if type(root) is int:
            degrees[root] += 1
    for _, arcs in graph.nodes:
        for _, ref in arcs:
            if type(ref) is int:
                degrees[ref] += 1
    return degrees


def shares_a_root(graph: Graph) -> bool:
    """Return whether a whole category of a rule is also used as a value, or as another category."""
    degrees = in_degrees(graph)
    return any(type(root) is int and degrees[root] > 1 for root in graph.roots)


def structure_kind(features: Collection[str]) -> Kind:
    """Return the kind of a structure with these features. Without any, it is a variable."""
    if not features:
        return None
    return GAPPED if SLASH in features else STRUCTURE
