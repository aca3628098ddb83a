"""The names that a grammar declares for use in its values: types, features, macros, parameters."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from fstruct.errors import LimitError, NotationError
from fstruct.limits import DEFAULT_LIMITS, Limits
from fstruct.notation import syntax
from fstruct.notation.hints import did_you_mean
from fstruct.values.atoms import AtomSet, SimpleAtom, in_order, one_of, write_atom
from fstruct.values.graph import Graph

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_OPEN = re.compile(r"\?|Tagged|Reference|TermText")
_MENTION = re.compile(r"\{(\w+)\}|@(\w+)")


class Argument:
    """The value of a parameter, with the parameters that were in force where it was written."""

    __slots__ = ("_fingerprint", "parameters", "text", "value")

    def __init__(self, value: syntax.Value, parameters: Mapping[str, "Argument"]) -> None:
        self.value = value
        self.parameters = parameters
        self._fingerprint = ""
        self.text: str | None = None
        """The text of the value, if that is a single atom."""
        if type(value) is syntax.Choice and len(value.atoms) == 1 and not value.negated:
            (atom,) = value.atoms
            self.text = fill_in(atom, parameters, value.offset) if type(atom) is str else atom[0]

    @staticmethod
    def of(value: syntax.Value, parameters: Mapping[str, "Argument"]) -> "Argument":
        """Return the argument for `value`. If it is `@name` of a parameter, reuse that one."""
        if type(value) is syntax.Macro and value.name in parameters:
            return parameters[value.name]
        return Argument(value, parameters)

    @property
    def fingerprint(self) -> str:
        """A key that is equal for arguments with the same meaning, wherever they are written."""
        if not self._fingerprint:
            shape, names = _shape(self.value)
            inner = [self.parameters[name].fingerprint for name in names if name in self.parameters]
            self._fingerprint = f"{shape}({', '.join(inner)})"
        return self._fingerprint

    @property
    def is_closed(self) -> bool:
        """Whether the value certainly contains no variable and no tag."""
        return not _OPEN.search(self.fingerprint)


@lru_cache(maxsize=4096)
def _shape(value: syntax.Value) -> tuple[str, list[str]]:
    return repr(_without_offsets(value)), mentions(value)


def mentions(part: object) -> list[str]:
    """Return the names written as `@name` or `{name}` in `part`. They may be parameters."""
    if isinstance(part, syntax.Macro):
        return [part.name]
    if isinstance(part, str):
        return [braced or named for braced, named in _MENTION.findall(part)]
    return [name for inner in part for name in mentions(inner)] if isinstance(part, tuple) else []


def _without_offsets(part: object) -> object:
    if not isinstance(part, tuple):
        return part
    has_offset = getattr(part, "_fields", ())[:1] == ("offset",)
    return type(part).__name__, *map(_without_offsets, part[has_offset:])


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
    """A cache from the text of a simple feature, like `NUM=sg`, to its checked name and value."""

    built: dict[tuple[Hashable, str], Graph] = field(default_factory=dict)
    """A cache of built values, by (macro name or argument fingerprint, feature)."""

    list_names: dict[Hashable, str] = field(default_factory=dict)
    """The names that were given to the categories for repeated daughters."""

    def count_expansion(self, amount: int = 1) -> None:
        self.expansions += amount
        if self.expansions > self.limits.max_expansion:
            reason = (
                f"macros, paradigms and includes expand more than {self.limits.max_expansion} times"
            )
            raise LimitError("max_expansion", reason)

    def resolve(self, choice: syntax.Choice) -> AtomSet | SimpleAtom:
        """Return the atoms that `choice` admits, with each type replaced by its members."""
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
                raise NotationError(
                    choice.offset, "this value admits every atom", "leave the feature out"
                )
            return AtomSet(members, True, self.type_names)
        result = one_of(members, self.type_names)
        if result is None:
            raise NotationError(choice.offset, "no atom is left that this value admits")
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
            raise NotationError(
                choice.offset, message, did_you_mean(write_atom(atom), allowed) or hint
            )
        if not isinstance(value, AtomSet):
            return value
        narrowed = one_of(filter(value.admits, declared), self.type_names)
        if narrowed is None:
            raise NotationError(choice.offset, f"this excludes every value of {feature}", hint)
        return narrowed


def fill_in(text: str, parameters: Mapping[str, Argument], offset: int) -> str:
    """Return `text` with each `{name}` replaced by the atom that was given for that parameter."""
    if not parameters or "{" not in text:
        return text
    pieces = list(_pieces(text))
    for at in range(1, len(pieces), 2):
        name = pieces[at]
        if name not in parameters:
            hint = did_you_mean(name, parameters) or f"the parameters are {', '.join(parameters)}"
            raise NotationError(offset, f"{{{name}}} is no parameter of the paradigm", hint)
        spelling = parameters[name].text
        if spelling is None:
            raise NotationError(
                offset, f"{{{name}}} is part of a word, so its argument must be text"
            )
        pieces[at] = spelling
    return "".join(pieces)


@lru_cache(maxsize=1024)
def _pieces(text: str) -> tuple[str, ...]:
    """Split `text` at each `{name}`. The names are at the odd indices of the result."""
    return tuple(_PLACEHOLDER.split(text))
