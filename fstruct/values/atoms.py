"""Atoms, and the sets of atoms that disjunction, negation and types stand for."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias, TypeGuard

PythonAtom: TypeAlias = str | int | bool | None


class Scalar(NamedTuple):
    """A number, a truth value or `None`, kept as its spelling.

    In Python `True == 1`, so dicts and caches would confuse the two; their spellings keep them
    apart. Wrapping also leaves plain `int` free to mean "the node at this index".
    """

    spelling: str


SimpleAtom: TypeAlias = str | Scalar

TypeNames: TypeAlias = Mapping[tuple[frozenset[SimpleAtom], bool], str]
"""The name of each declared type, by its members and whether they are negated."""

TRUE = Scalar("True")
FALSE = Scalar("False")
NONE = Scalar("None")
_CONSTANTS: dict[str, PythonAtom] = {"True": True, "False": False, "None": None}
_INTEGER = re.compile(r"-?\d{1,100}")
_SYMBOL = re.compile(r"\w+(?:-\w+)*")


def read_atom(symbol: str) -> SimpleAtom:
    """Return the atom that an unquoted symbol stands for."""
    if symbol in _CONSTANTS:
        return Scalar(symbol)
    return Scalar(str(int(symbol))) if _INTEGER.fullmatch(symbol) else symbol


def write_atom(atom: SimpleAtom) -> str:
    """Return `atom` as text, in quotes only if it would not read back without them."""
    if isinstance(atom, Scalar):
        return atom.spelling
    return atom if _SYMBOL.fullmatch(atom) and read_atom(atom) == atom else repr(atom)


def from_python(value: PythonAtom) -> SimpleAtom:
    return value if isinstance(value, str) else Scalar(repr(value))


def to_python(atom: SimpleAtom) -> PythonAtom:
    if isinstance(atom, str):
        return atom
    return _CONSTANTS[atom.spelling] if atom.spelling in _CONSTANTS else int(atom.spelling)


def in_order(atoms: Iterable[SimpleAtom]) -> list[SimpleAtom]:
    return sorted(atoms, key=write_atom)


@dataclass(frozen=True)
class AtomSet:
    """One of `members` or, when `negated`, any atom but those.

    Invariant: a set that is not negated has at least two members. One member is a plain atom.
    """

    members: frozenset[SimpleAtom]
    negated: bool = False
    type_names: TypeNames = field(default_factory=dict, compare=False, repr=False)

    @property
    def atoms(self) -> tuple[PythonAtom, ...]:
        """The members as Python values, in a fixed order."""
        return tuple(map(to_python, in_order(self.members)))

    def admits(self, atom: object) -> TypeGuard[SimpleAtom]:
        return isinstance(atom, str | Scalar) and (atom in self.members) != self.negated

    def intersect(self, other: "AtomSet") -> "AtomSet | SimpleAtom | None":
        """Return the set or single atom that both sets admit, or None if there is none."""
        names = self.type_names or other.type_names
        if self.negated and other.negated:
            return AtomSet(self.members | other.members, True, names)
        if self.negated:
            return one_of(other.members - self.members, names)
        return one_of(filter(other.admits, self.members), names)

    def spelt_out(self) -> str:
        listing = "|".join(map(write_atom, in_order(self.members)))
        if not self.negated:
            return listing
        return f"~{listing}" if len(self.members) == 1 else f"~({listing})"

    def __str__(self) -> str:
        return self.type_names.get((self.members, self.negated)) or self.spelt_out()


def one_of(atoms: Iterable[SimpleAtom], type_names: TypeNames) -> AtomSet | SimpleAtom | None:
    """Return the value that admits exactly `atoms`: a set, one atom, or None if there are none."""
    members = frozenset(atoms)
    if len(members) > 1:
        return AtomSet(members, False, type_names)
    return next(iter(members), None)


def common_atoms(left: object, right: object) -> AtomSet | SimpleAtom | None:
    """Return the atoms that both values admit, where at least one is a set of atoms.

    The result is a set or one atom. It is None if they clash, or if neither is a set.
    """
    if not isinstance(left, AtomSet):
        left, right = right, left
    if not isinstance(left, AtomSet):
        return None
    if isinstance(right, AtomSet):
        return left.intersect(right)
    return right if left.admits(right) else None
