"""The flat form of a feature structure, on which all the algorithms work.

A graph lists its nodes, and an arc names its target by index, so a reentrancy is two arcs with
one index. Atoms sit directly on their arcs and have no identity. Graphs are canonical: nodes are
numbered breadth first, and arcs are sorted. Two graphs are therefore equal as tuples exactly
when they subsume each other, and renaming one apart from another is adding an offset.
"""

from typing import NamedTuple, TypeAlias

from fstruct.values.atoms import AtomSet, SimpleAtom
from fstruct.values.formulas import Formula

NAME = "*type*"
"""The feature that holds a category's name."""
SLASH = "*slash*"
"""The feature that holds a category's gap."""

STRUCTURE = "structure"
GAPPED = "gapped"
"""A structure with a slash. It is a kind of its own, since a missing slash means "no gap"."""
FRESH = "fresh"
"""An `@x` in a term, which stands for a new variable of the logic."""


class ListOf(NamedTuple):
    """The kind of a list, whose features are "0", "1" and so on."""

    length: int


Atom: TypeAlias = SimpleAtom | Formula


class Box(NamedTuple):
    """The kind of a node that holds an atom. Only diagnosis uses these; see `relaxed`."""

    atom: Atom


Ref: TypeAlias = int | Atom
"""What an arc leads to: the index of a node, or an atom."""
Kind: TypeAlias = str | ListOf | AtomSet | Formula | Box | None
"""None is a variable. A formula's arcs "0", "1", … lead to the values of its holes."""
Node: TypeAlias = tuple[Kind, tuple[tuple[str, Ref], ...]]
Path: TypeAlias = tuple[str, ...]

VARIABLE: Node = (None, ())


class Graph(NamedTuple):
    """An acyclic graph with any number of roots: a rule has one for each of its categories."""

    roots: tuple[Ref, ...]
    nodes: tuple[Node, ...]


EMPTY = Graph((0,), (VARIABLE,))
