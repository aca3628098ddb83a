"""Expands a `%use` into the rules of its paradigm.

The uses that differ only in their words share one expansion. `%use weak(lach, gelacht, @frame)` is
expanded with blanks in place of "lach" and "gelacht". The result is a template. Each further verb
with that frame only fills in the blanks, and its entries share their graphs with the first verb's.
"""

import sys
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import normalize

from fstruct.errors import NotationError
from fstruct.notation import syntax
from fstruct.notation.declarations import LONGEST_TEXT, Argument, Parameters, mentions
from fstruct.notation.hints import with_closest
from grammar.files.source import Line, Source
from grammar.notation.reader.rules import RuleBuilder
from grammar.notation.reader.statements import ParadigmBlock, RuleLine, Use
from grammar.rule import Rule, Word

_FIRST_BLANK = 0xD800
"""A blank is one of the surrogate characters, which are not part of any text."""
_MOST_BLANKS = 1000
"""There are 2,048 surrogates. A paradigm with more parameters than this gets no template."""


class _Outline(NamedTuple):
    """What is known of a paradigm whose lines, also those of nested ones, are one-word entries."""

    in_categories: frozenset[str]
    """The parameters that may reach a category. The others only become parts of words."""
    lines: int
    """The number of lines that one `%use` expands."""


class _Template:
    """The entries of a paradigm, with blanks in their words."""

    def __init__(self, rules: Sequence[Rule], blanks: int) -> None:
        # Turn each word into a pattern for `str.format`.
        table = {_FIRST_BLANK + number: f"{{{number}}}" for number in range(blanks)}
        table |= {ord("{"): "{{", ord("}"): "}}"}
        self._entries = [(sys.intern((rule.word or "").translate(table)), rule) for rule in rules]
        self.longest_word = max((len(rule.word or "") for rule in rules), default=0)

    def filled(self, texts: Sequence[str], source: Source) -> list[Rule]:
        """Return the entries with `texts` in the blanks. An empty word gives an empty rule."""
        rules = []
        for pattern, model in self._entries:
            word = normalize("NFC", pattern.format(*texts))
            rules.append(model.with_body((Word(word),) if word else (), source))
        return rules


class Paradigms(dict[str, ParadigmBlock]):
    """The paradigms of one grammar, by name."""

    def __init__(self) -> None:
        self._outlines: dict[str, _Outline | None] = {}
        self._templates: dict[tuple[str | None, ...], _Template] = {}

    def rules(self, use: Use, line: Line, builder: RuleBuilder) -> list[Rule]:
        """Return the rules of `use`, which stands in `line`. Raises as `RuleBuilder.rules` does."""
        source = Source(line, "paradigm")
        rules = self._from_template(use, source, builder)
        if rules is None:
            rules = self._expand(use, line, builder, {}, ())
            for rule in rules:
                rule.source = rule.as_written.source = source
        return rules

    def _expand(
        self, use: Use, line: Line, builder: RuleBuilder, outer: Parameters, within: tuple[str, ...]
    ) -> list[Rule]:
        """`within` names the paradigms inside which `use` stands; the last one has `outer`."""
        paradigm = self._paradigm_of(use, within, builder)
        parameters = {}
        for name, value in zip(paradigm.header.parameters, use.arguments, strict=True):
            if type(value) is syntax.Macro and value.name in outer:
                parameters[name] = outer[value.name]
            else:
                parameters[name] = Argument(value, outer, line)
        rules: list[Rule] = []
        within = (*within, use.name)
        for entry in paradigm.entries:
            builder.declarations.count_expansion()
            inner = entry.statement
            try:
                if isinstance(inner, Use):
                    rules += self._expand(inner, entry.line, builder, parameters, within)
                elif inner and inner.is_one_word and not entry.equations:
                    rules.append(builder.entry(entry.line, inner, parameters))
                elif inner:
                    rules += builder.rules(entry.line, inner, entry.equations, parameters)
            except NotationError as mistake:
                mistake.move(use.offset, written_in=entry.line)
                mistake.message += f" ({Source(entry.line).place}, in the paradigm {use.name})"
                raise
        return rules

    def _paradigm_of(
        self, use: Use, within: tuple[str, ...], builder: RuleBuilder
    ) -> ParadigmBlock:
        offset, name, arguments = use
        if name not in self:
            message = f"the paradigm {name} is not defined"
            mistake = NotationError(offset, message, code="undefined-paradigm")
            raise with_closest(mistake, name, builder.declarations.for_hint(self))
        if name in within:
            raise NotationError(offset, f"the paradigm {name} uses itself", code="circular")
        parameters = self[name].header.parameters
        if len(arguments) != len(parameters):
            message = f"{name} takes {len(parameters)} arguments, not {len(arguments)}"
            hint = f"it is {name}({', '.join(parameters)})"
            raise NotationError(offset, message, hint, code="arguments")
        return self[name]

    def _from_template(self, use: Use, source: Source, builder: RuleBuilder) -> list[Rule] | None:
        """Return the rules of `use`, or None if no template can serve it."""
        outline = self._outline(use.name)
        if outline is None:
            return None
        key: list[str | None] = [use.name]
        texts: list[str] = []
        values = list(use.arguments)
        for at, name in enumerate(self._paradigm_of(use, (), builder).header.parameters):
            argument = Argument(values[at], {}, source.statement)
            if argument.text is None or name in outline.in_categories:
                key.append(argument.fingerprint)
            else:
                key.append(None)
                values[at] = syntax.Choice(0, (chr(_FIRST_BLANK + len(texts)),))
                texts.append(argument.text)
        if template := self._templates.get(tuple(key)):
            builder.declarations.count_expansion(outline.lines)
        else:
            with_blanks = use._replace(arguments=tuple(values))
            rules = self._expand(with_blanks, source.statement, builder, {}, ())
            template = self._templates[tuple(key)] = _Template(rules, len(texts))
        if template.longest_word * max(map(len, texts), default=0) > LONGEST_TEXT:
            return None  # the ordinary expansion finds out whether a word is really too long
        return template.filled(texts, source)

    def _outline(self, name: str) -> _Outline | None:
        """Return None for a paradigm that has other rules than entries, or a wrong `%use`."""
        if name in self._outlines or name not in self:
            return self._outlines.get(name)
        self._outlines[name] = None  # this stays if the paradigm uses itself
        paradigm = self[name]
        in_categories: set[str] = set()
        lines = len(paradigm.entries)
        for entry in paradigm.entries:
            statement = entry.statement
            if isinstance(statement, RuleLine) and statement.is_one_word and not entry.equations:
                in_categories.update(mentions(statement.mother))
            elif isinstance(statement, Use) and (inner := self._outline(statement.name)):
                lines += inner.lines
                parameters = self[statement.name].header.parameters
                for parameter, value in zip(parameters, statement.arguments, strict=False):
                    if parameter in inner.in_categories:
                        in_categories.update(mentions(value))
            else:
                return None
        if 0 < len(paradigm.header.parameters) <= _MOST_BLANKS:
            self._outlines[name] = _Outline(frozenset(in_categories), lines)
        return self._outlines[name]
