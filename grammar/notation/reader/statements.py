"""The parsed statements of a grammar file, with one class for each kind."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from fstruct.notation import syntax
from grammar.files.source import Line
from grammar.rule import Parts, Word

WrittenCategory: TypeAlias = str | syntax.Value  # in a plain grammar, it is just a name
TO_THE_END = 1 << 30  # the `stop` of the last alternative: an offset beyond every statement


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
        first = self.alternatives[0]
        if len(self.alternatives) > 1 or first.parts:
            return False
        return len(first.daughters) == 1 and type(first.daughters[0]) is Word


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


class Setting(NamedTuple):
    """A `%lexicon`, `%show` or `%splice`; or an `%end`, which has no names."""

    keyword: str
    names: tuple[str, ...]


class Use(NamedTuple):
    offset: int
    name: str
    arguments: tuple[syntax.Value, ...]


Directive: TypeAlias = Start | Declaration | Paradigm | Setting
Statement: TypeAlias = RuleLine | PathEquation | Use | Directive


@dataclass(slots=True)
class Entry:
    """A statement that yields rules. `statement` is None if its line could not be read."""

    line: Line
    statement: RuleLine | Use | None
    equations: tuple[tuple[Line, PathEquation], ...] = ()


@dataclass
class ParadigmBlock:
    """A `%paradigm` line, with the statements up to its `%end`."""

    line: Line
    header: Paradigm
    entries: list[Entry] = field(default_factory=list)
