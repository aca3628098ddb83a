"""The parsed statements of a grammar file, with one class for each kind."""

from typing import NamedTuple, TypeAlias

from fstruct.notation import syntax
from grammar.notation.groups import Parts
from grammar.rule import Word

WrittenCategory: TypeAlias = str | syntax.Value
"""A category as parsed. In a plain grammar, it is just a name."""


class Alternative(NamedTuple):
    """One right side of a rule line. `start` and `stop` are its offsets in the statement."""

    start: int
    stop: int
    daughters: tuple[WrittenCategory | Word, ...]
    probability: float | None
    parts: Parts = ()
    """How the daughters are grouped, if some are optional or repeated."""
    signs: tuple[int, ...] = ()
    """The offsets of the marks and opening brackets that say so."""


class RuleLine(NamedTuple):
    mother: WrittenCategory
    alternatives: tuple[Alternative, ...]

    @property
    def is_one_word(self) -> bool:
        """Whether the whole right side is one word."""
        first, *others = self.alternatives
        return not (others or first.parts) and list(map(type, first.daughters)) == [Word]


class PathEquation(NamedTuple):
    offset: int
    path: str
    value: syntax.Value


class Start(NamedTuple):
    category: WrittenCategory


class Declaration(NamedTuple):
    """A `%type`, `%feature` or `%define`."""

    keyword: str
    offset: int
    name: str
    value: syntax.Value


class Paradigm(NamedTuple):
    offset: int
    name: str
    parameters: tuple[str, ...]


class LexiconName(NamedTuple):
    name: str


class Splice(NamedTuple):
    categories: frozenset[str]


class Show(NamedTuple):
    features: frozenset[str]


class End(NamedTuple):
    offset: int


class Use(NamedTuple):
    offset: int
    name: str
    arguments: tuple[syntax.Value, ...]


Directive: TypeAlias = Start | Declaration | Paradigm | End | LexiconName | Show | Splice
Statement: TypeAlias = RuleLine | PathEquation | Use | Directive
