"""Statements that belong together: a rule with its equations, and a paradigm with its lines."""

from dataclasses import dataclass, field

from grammar.files.source import Line
from grammar.notation.reader.statements import Paradigm, PathEquation, RuleLine, Use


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
