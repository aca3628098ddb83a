"""Finds where each part of a rule is written: in its own line, a macro, a paradigm or a `%use`."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from fstruct.changes import Change, Span
from grammar.files.source import Line, without_comment
from grammar.grammar import Grammar
from grammar.notation.editing.changes import changed_text
from grammar.notation.editing.written import WrittenValue, written
from grammar.notation.reader.assembly import sorted_statements
from grammar.notation.reader.statements import Entry, Use
from grammar.rule import Rule


class Spot(NamedTuple):
    """A written value, with its statement and the paradigm's arguments that hold there."""

    value: WrittenValue
    line: Line
    arguments: "Mapping[str, Spot]"

    def at(self, value: WrittenValue) -> "Spot":
        """Return another value of the same statement."""
        return self._replace(value=value)


class WrittenRule(NamedTuple):
    """Where one rule is written. For an entry of a paradigm, `line` is in the paradigm."""

    rule: Rule
    line: Line
    mother: Spot
    daughters: tuple[Spot, ...]
    alternative: int
    alternatives: int
    equations: tuple[Line, ...]

    @property
    def categories(self) -> list[Spot]:
        """One for each root of the rule's graph."""
        return [self.mother, *(spot for spot in self.daughters if spot.value.kind != "word")]

    @property
    def stop(self) -> int:
        """The position after this alternative, with its marks and its probability."""
        start, stop = self.rule.source.start, self.rule.source.stop
        return start + len(without_comment(self.line.text[start:stop]).rstrip())

    @property
    def is_in_paradigm(self) -> bool:
        return self.line != self.rule.source.statement


class GrammarText:
    """The text of a grammar that was read from files or from a string."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.texts = grammar.texts
        self._statements = sorted_statements(
            grammar.texts, grammar.has_features, grammar.declarations.limits
        )
        self._entries = {entry.line: entry for entry in self._statements.entries}
        self._rules_of: dict[Line, dict[int, Rule]] = {}
        for rule in (rule.as_written for rule in grammar.rules):
            self._rules_of.setdefault(rule.source.statement, {})[id(rule)] = rule
        self._written: dict[int, WrittenRule] = {}
        self._lines = {file: text.split("\n") for file, text in self.texts.items()}

    @cached_property
    def whole(self) -> str:
        """The text of all files, for looking up how the author spells things."""
        return "\n".join(self.texts.values())

    @cached_property
    def uses_equations(self) -> bool:
        return any(entry.equations for entry in self._statements.entries)

    @cached_property
    def macro_names(self) -> set[str]:
        return {name for kind, name in self._statements.declared if kind == "define"}

    def of(self, rule: Rule) -> WrittenRule:
        """Return where `rule`, one of the grammar's own or of its trees, is written."""
        if rule.origin:
            whole = self.of(rule.as_written)
            daughters = tuple(whole.daughters[place] for place in rule.origin.places)
            return whole._replace(rule=rule, daughters=daughters)
        if id(rule) not in self._written:
            rules = self._rules_of[rule.source.statement].values()
            expanded = self._expand(self._entries[rule.source.statement], {}, iter(rules))
            self._written.update((id(each.rule), each) for each in expanded)
        return self._written[id(rule)]

    def _expand(
        self, entry: Entry, arguments: Mapping[str, Spot], rules: Iterator[Rule]
    ) -> Iterator[WrittenRule]:
        """Follow the reader's order, so that each alternative meets its own rule."""
        head, parts = written(entry.line.text, self.grammar.has_features)
        spots = [[Spot(value, entry.line, arguments) for value in part] for part in parts]
        if isinstance(entry.statement, Use):
            paradigm = self._statements.paradigms[entry.statement.name]
            given = dict(zip(paradigm.header.parameters, spots[0], strict=True))
            for inner in paradigm.entries:
                yield from self._expand(inner, given, rules)
            return
        assert head is not None
        mother, equations = Spot(head, entry.line, arguments), tuple(e for e, _ in entry.equations)
        for number, daughters in enumerate(spots):
            rule = next(rules)
            kept = tuple(
                d for d in daughters if d.value.kind == "word" or d.value.name in rule.body
            )
            yield WrittenRule(rule, entry.line, mother, kept, number, len(spots), equations)

    def definitions(self, spot: Spot) -> list[Spot]:
        """Return `spot`, and then what each macro or parameter stands for, down to a value."""
        chain = [spot]
        while spot.value.kind == "macro":
            if spot.value.name in spot.arguments:
                spot = spot.arguments[spot.value.name]
            else:
                line, _ = self._statements.declared["define", spot.value.name]
                spot = Spot(written(line.text, True).parts[0][0], line, {})
            chain.append(spot)
        return chain

    def structures(self, spot: Spot) -> list[Spot]:
        """Return all the brackets that give features to the value at `spot`."""
        found, pending = [], [spot]
        for each in pending:
            last = self.definitions(each)[-1]
            if last.value.kind == "structure":
                found.append(last)
                pending += map(last.at, last.value.macros)
        return found

    def text(self, line: Line, start: int, stop: int) -> str:
        """Return a part of a statement, with the backslashes that continue its lines."""
        span = _span(line, start, stop)
        rows = self._lines[line.file][span.line - 1 : span.end_line]
        rows[-1] = rows[-1][: span.end_column - 1]
        return "\n".join(rows)[span.column - 1 :]

    def text_after(self, line: Line, start: int, stop: int, changes: Iterable[Change]) -> str:
        """Return a part of a statement, after those of `changes` that lie within it."""
        span = _span(line, start, stop)
        end_of_file = len(self._lines[line.file]) + 1, 1
        before = Change(line.file, Span(1, 1, span.line, span.column), "")
        after = Change(line.file, Span(span.end_line, span.end_column, *end_of_file), "")
        inside = [change for change in changes if is_within(change, line, start, stop)]
        return changed_text(self.texts[line.file], [before, *inside, after])

    def text_of(self, spot: Spot) -> str:
        return self.text(spot.line, spot.value.start, spot.value.stop)

    def change(self, line: Line, start: int, stop: int, text: str) -> Change:
        return Change(line.file, _span(line, start, stop), text)

    def replace(self, spot: Spot, text: str) -> Change:
        return self.change(spot.line, spot.value.start, spot.value.stop, text)

    def line_after(self, line: Line, text: str) -> Change:
        """Return the change that adds a line below the statement `line`, indented like it."""
        indent = line.text[: len(line.text) - len(line.text.lstrip())]
        return self.change(line, len(line.text), len(line.text), f"\n{indent}{text}")

    def rule_after(self, rule: Rule, text: str) -> Change:
        """Return the change that adds a statement below that of `rule`, and below its equations."""
        entry = self._entries[rule.source.statement]
        last = entry.equations[-1][0] if entry.equations else entry.line
        return self.line_after(entry.line, text)._replace(
            span=_span(last, len(last.text), len(last.text))
        )

    def without_line(self, line: Line) -> Change:
        next_line = line.number + line.text.count("\n") + 1
        return Change(line.file, Span(line.number, 1, next_line, 1), "")

    def without_rule(self, rule: WrittenRule) -> list[Change]:
        """Return the changes that remove one alternative, or the statement if it has only one."""
        if rule.alternatives == 1:
            return [self.without_line(line) for line in (rule.line, *rule.equations)]
        start, stop = rule.rule.source.start, rule.rule.source.stop
        text = rule.line.text
        if rule.alternative:
            start = len(text[: start - 1].rstrip(" \t"))
            return [self.change(rule.line, start, rule.stop, "")]
        return [self.change(rule.line, start, stop + 1, "")]


def _span(line: Line, start: int, stop: int) -> Span:
    """Turn two offsets in a statement into lines and columns of its file."""

    def place(offset: int) -> tuple[int, int]:
        before = line.text[:offset]
        return line.number + before.count("\n"), len(before) - before.rfind("\n")

    return Span(*place(start), *place(stop))


def is_within(change: Change, line: Line, start: int, stop: int) -> bool:
    """Return whether `change` touches only the part of `line` from `start` to `stop`."""
    outer, inner = _span(line, start, stop), change.span
    return change.file == line.file and outer[:2] <= inner[:2] and inner[2:] <= outer[2:]
