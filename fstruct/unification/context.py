"""`Context`: all that unification needs to know about the grammar that it works for."""

from dataclasses import dataclass
from typing import TypeAlias

from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.values.atoms import AtomSet, SimpleAtom

Narrowed: TypeAlias = AtomSet | SimpleAtom | None


@dataclass(frozen=True)
class Context:
    """The settings that every unifier takes. A type knows its own hierarchy."""

    limits: Limits = DEFAULT_LIMITS

    def narrow(self, left: object, right: object) -> Narrowed:
        """Return the atoms that both values admit, where at least one is a set of atoms.

        The result is a set or one atom. It is None if they clash, or if neither is a set.
        """
        atoms, other = (left, right) if isinstance(left, AtomSet) else (right, left)
        if not isinstance(atoms, AtomSet):
            return None
        if isinstance(other, AtomSet):
            return atoms.intersect(other)
        return other if atoms.admits(other) else None  # type: ignore[return-value]


DEFAULT_CONTEXT = Context()
