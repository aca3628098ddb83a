"""The syntax tree of the bracket notation, before variables, tags and macros are resolved.

Each `offset` counts characters from the start of the text that was parsed.
"""

from typing import NamedTuple, TypeAlias

from fstruct.values.atoms import SimpleAtom


class Variable(NamedTuple):
    name: str


class Macro(NamedTuple):
    offset: int
    name: str


class Reference(NamedTuple):
    """A use of a tag: `->(1)`."""

    offset: int
    tag: str


class Tagged(NamedTuple):
    """A value with a tag in front: `(1)[NUM=sg]`."""

    offset: int
    tag: str
    value: "Value"


class Choice(NamedTuple):
    """One atom, or several, or their negation. An atom may turn out to be the name of a type."""

    offset: int
    atoms: tuple[SimpleAtom, ...]
    negated: bool = False
    written: tuple[str, ...] = ()  # the text of each atom, with its quotes and its leading zeros


class TermText(NamedTuple):
    offset: int
    text: str


class Items(NamedTuple):
    """A sequence or a set."""

    offset: int
    values: tuple["Value", ...]
    is_set: bool
    joined: bool


class Feature(NamedTuple):
    offset: int
    name: str
    value: "Value"


class Flat(NamedTuple):
    """A run of features whose values are single atoms or variables, still as text."""

    offset: int
    text: str


class Structure(NamedTuple):
    """Whatever stands in square brackets, or a bare category name."""

    offset: int
    name: str
    entries: tuple["Entry", ...]
    slash: "Value | None"


Value: TypeAlias = Variable | Macro | Reference | Tagged | Choice | TermText | Items | Structure
Entry: TypeAlias = Feature | Flat | Value
