"""Lets the `%use`s of a paradigm that differ only in their words share one expansion.

`%use weak(lach, gelacht, @intransitive)` is expanded with blanks in place of "lach" and "gelacht".
The result is a template. Each further verb with that frame only fills in the blanks.
"""

import sys
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fstruct.notation import syntax
from fstruct.notation.declarations import mentions
from grammar.files.source import Source
from grammar.notation.reader.blocks import ParadigmBlock
from grammar.notation.reader.statements import RuleLine, Use
from grammar.rule import Rule, Word

_FIRST_BLANK = 0xD800
"""A blank is one of the surrogate characters, which are not part of any text."""
_MOST_BLANKS = 1000


class Outline(NamedTuple):
    """What is known of a paradigm whose lines, also those of nested ones, are one-word entries."""

    in_categories: frozenset[str]
    """The parameters that may reach a category. The others only become parts of words."""
    lines: int
    """The number of lines that one `%use` expands."""


class Outlines:
    """Finds and caches the outline of each paradigm."""

    def __init__(self, paradigms: Mapping[str, ParadigmBlock]) -> None:
        self._paradigms = paradigms
        self._found: dict[str, Outline | None] = {}

    def of(self, name: str) -> Outline | None:
        """Return None for a paradigm that has other rules, or a `%use` that is wrong."""
        if name not in self._found:
            self._found[name] = None  # this stays if the paradigm uses itself
            if paradigm := self._paradigms.get(name):
                self._found[name] = self._outline(paradigm)
        return self._found[name]

    def _outline(self, paradigm: ParadigmBlock) -> Outline | None:
        names: set[str] = set()
        lines = len(paradigm.entries)
        for entry in paradigm.entries:
            statement = entry.statement
            if isinstance(statement, RuleLine) and statement.is_one_word and not entry.equations:
                names.update(mentions(statement.mother))
            elif isinstance(statement, Use) and (inner := self.of(statement.name)):
                lines += inner.lines
                parameters = self._paradigms[statement.name].header.parameters
                for parameter, value in zip(parameters, statement.arguments, strict=False):
                    if parameter in inner.in_categories:
                        names.update(mentions(value))
            else:
                return None
        has_room = 0 < len(paradigm.header.parameters) <= _MOST_BLANKS
        return Outline(frozenset(names), lines) if has_room else None


def blank(number: int) -> syntax.Value:
    """Return the argument that stands for the text with this number."""
    return syntax.Choice(0, (chr(_FIRST_BLANK + number),))


class Template:
    """The entries of a paradigm, with blanks in their words."""

    def __init__(self, rules: Sequence[Rule], blanks: int) -> None:
        # Turn each word into a pattern for `str.format`.
        table = {_FIRST_BLANK + number: f"{{{number}}}" for number in range(blanks)}
        table |= {ord("{"): "{{", ord("}"): "}}"}
        patterns = (sys.intern((rule.word or "").translate(table)) for rule in rules)
        self._entries = [
            (pattern, rule.name, rule.graph, rule.probability, rule.variables)
            for pattern, rule in zip(patterns, rules, strict=True)
        ]

    def filled(self, texts: Sequence[str], source: Source) -> list[Rule]:
        """Return the entries with `texts` in the blanks. An empty word gives an empty rule."""
        return [
            Rule(
                name,
                (Word(word),) if (word := pattern.format(*texts)) else (),
                graph,
                probability=probability,
                source=source,
                variables=variables,
            )
            for pattern, name, graph, probability, variables in self._entries
        ]
