"""The names that a grammar declares for use in its values: types, features, macros, parameters."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fstruct.atoms import AtomSet, Scalar, SimpleAtom, in_order, one_of, write_atom
from fstruct.errors import LimitError, Slip
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.notation import syntax
from fstruct.notation.hints import did_you_mean

_PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Argument(NamedTuple):
    """The value of a parameter, with the parameters that were in force where it was written."""

    value: syntax.Value
    parameters: Mapping[str, "Argument"]


@dataclass
class Declarations:
    """What a grammar declares for all its rules, and what it has expanded so far."""

    limits: Limits = DEFAULT_LIMITS
    types: dict[str, AtomSet | SimpleAtom] = field(default_factory=dict)
    type_names: dict[tuple[frozenset[SimpleAtom], bool], str] = field(default_factory=dict)
    features: dict[str, frozenset[SimpleAtom]] = field(default_factory=dict)
    macros: dict[str, syntax.Value] = field(default_factory=dict)
    expansions: int = 0
    flat_features: dict[str, tuple[str, SimpleAtom | syntax.Variable]] = field(default_factory=dict)
    """The pieces of flat runs that were read before and need no further check."""

    def count_expansion(self, amount: int = 1) -> None:
        self.expansions += amount
        if self.expansions > self.limits.max_expansion:
            reason = (
                f"macros, paradigms and includes expand more than {self.limits.max_expansion} times"
            )
            raise LimitError("max_expansion", reason)

    def resolve(self, choice: syntax.Choice) -> AtomSet | SimpleAtom:
        """The atoms that `choice` admits, with each type replaced by its members."""
        admitted: set[SimpleAtom] = set()
        barred: frozenset[SimpleAtom] | None = None
        for atom in choice.atoms:
            meaning = self.types.get(atom, atom) if isinstance(atom, str) else atom
            if not isinstance(meaning, AtomSet):
                admitted.add(meaning)
            elif not meaning.negated:
                admitted |= meaning.members
            else:
                barred = meaning.members if barred is None else barred & meaning.members
        members = frozenset(admitted) if barred is None else barred - admitted
        if choice.negated != (barred is not None):
            if not members:
                raise Slip(choice.offset, "this value admits every atom", "leave the feature out")
            return AtomSet(members, True, self.type_names)
        result = one_of(members, self.type_names)
        if result is None:
            raise Slip(choice.offset, "no atom is left that this value admits")
        return result

    def resolve_for(self, feature: str, choice: syntax.Choice) -> AtomSet | SimpleAtom:
        """Like `resolve`, but within the values that are declared for `feature`."""
        value = self.resolve(choice)
        declared = self.features.get(feature)
        if declared is None:
            return value
        allowed = [write_atom(atom) for atom in in_order(declared)]
        hint = f"{feature} is declared as {' | '.join(allowed)}"
        for atom in in_order((value.members if isinstance(value, AtomSet) else {value}) - declared):
            message = f"{write_atom(atom)} is not a value of {feature}"
            raise Slip(choice.offset, message, did_you_mean(write_atom(atom), allowed) or hint)
        if not isinstance(value, AtomSet):
            return value
        narrowed = one_of(filter(value.admits, declared), self.type_names)
        if narrowed is None:
            raise Slip(choice.offset, f"this excludes every value of {feature}", hint)
        return narrowed


def fill_in(text: str, parameters: Mapping[str, Argument], offset: int) -> str:
    """`text` with each `{name}` replaced by the atom that was given for that parameter."""

    def spelling(placeholder: re.Match[str]) -> str:
        name = placeholder[1]
        if name not in parameters:
            hint = did_you_mean(name, parameters) or f"the parameters are {', '.join(parameters)}"
            raise Slip(offset, f"{{{name}}} is no parameter of the paradigm", hint)
        value, outer = parameters[name]
        while isinstance(value, syntax.Macro) and value.name in outer:
            value, outer = outer[value.name]
        if not isinstance(value, syntax.Choice) or len(value.atoms) > 1 or value.negated:
            raise Slip(offset, f"{{{name}}} is part of a word, so its argument must be text")
        atom = value.atoms[0]
        return atom.spelling if isinstance(atom, Scalar) else fill_in(atom, outer, offset)

    return _PLACEHOLDER.sub(spelling, text) if parameters else text
