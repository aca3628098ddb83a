"""The text of a loaded grammar: where each rule is written in it, and what a change would do.

A part of a rule may stand in its own line, a macro, a paradigm or a `%use`. `GrammarText` makes
changes at those places, and spells new text as the author does elsewhere.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from fstruct.changes import Change, Span
from fstruct.notation.writer import write_value
from fstruct.structure import view
from fstruct.values.graph import Graph, Path
from fstruct.values.walks import subgraph
from grammar.files.source import Line, without_comment
from grammar.grammar import Grammar
from grammar.notation.editing.changes import Texts, changed_text
from grammar.notation.reader.assembly import Assembly, sorted_statements
from grammar.notation.reader.rules import RuleBuilder
from grammar.notation.reader.spans import WrittenValue, written
from grammar.notation.reader.statements import Entry, Use
from grammar.rule import Rule, Word

VARIABLE = re.compile(r"\?\w+")
_PROBABILITY = re.compile(r"\[\s*[\d.eE+-]+\s*\]$")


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
        return start + len(without_comment(self.line.text[start : stop or None]).rstrip())

    @property
    def is_in_paradigm(self) -> bool:
        return self.line != self.rule.source.statement


class GrammarText:
    """The text of a grammar that was read from files or from a string."""

    def __init__(self, grammar: Grammar) -> None:
        self._has_features = grammar.has_features
        self._texts = grammar.texts
        self._statements = _statements_of(grammar.texts, grammar)
        self._entries = {entry.line: entry for entry in self._statements.entries}
        self._rules_of: dict[Line, dict[int, Rule]] = {}
        for rule in (rule.as_written for rule in grammar.rules):
            self._rules_of.setdefault(rule.source.statement, {})[id(rule)] = rule
        self._written: dict[int, WrittenRule] = {}
        self._lines = {file: text.split("\n") for file, text in self._texts.items()}
        self._whole = "\n".join(self._texts.values())
        self.uses_equations = any(entry.equations for entry in self._statements.entries)
        self.macro_names = {name for kind, name in self._statements.declared if kind == "define"}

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
        head, parts = written(entry.line.text, self._has_features)
        spots = [[Spot(value, entry.line, arguments) for value in part] for part in parts]
        if isinstance(entry.statement, Use):
            paradigm = self._statements.paradigms[entry.statement.name]
            given = dict(zip(paradigm.header.parameters, spots[0], strict=True))
            for inner in paradigm.entries:
                yield from self._expand(inner, given, rules)
            return
        assert head is not None
        mother = Spot(head, entry.line, arguments)
        equations = tuple(line for line, _ in entry.equations)
        for number, daughters in enumerate(spots):
            rule = next(rules)
            names = set(rule.body)  # a written ε is not among them
            kept = tuple(d for d in daughters if d.value.kind == "word" or d.value.name in names)
            yield WrittenRule(rule, entry.line, mother, kept, number, len(spots), equations)

    def definitions(self, spot: Spot) -> list[Spot]:
        """Return `spot`, and then what each macro or parameter stands for, down to a value."""
        chain = [spot]
        while spot.value.kind == "macro":
            if spot.value.name in spot.arguments:
                spot = spot.arguments[spot.value.name]
            else:
                line, _ = self._statements.declared["define", spot.value.name]
                _, ((value,),) = written(line.text, features=True)
                spot = Spot(value, line, {})
            chain.append(spot)
        return chain

    def structures(self, spot: Spot) -> list[Spot]:
        """Return all the brackets that give features to the value at `spot`."""
        found: list[Spot] = []
        pending = [spot]
        for each in pending:
            last = self.definitions(each)[-1]
            if last.value.kind == "structure" and last not in found:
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
        return changed_text(self._texts[line.file], [before, *inside, after])

    def text_of(self, spot: Spot) -> str:
        return self.text(spot.line, spot.value.start, spot.value.stop)

    def with_marks(self, daughter: Spot) -> str:
        return self.text(daughter.line, *daughter.value.outer)

    def name_of(self, daughter: Spot) -> str:
        """Return the name of a category, or a word with its quotes."""
        return daughter.value.name or self.text_of(daughter)

    def change(self, line: Line, start: int, stop: int, text: str) -> Change:
        return Change(line.file, _span(line, start, stop), text)

    def replace(self, spot: Spot, text: str) -> Change:
        return self.change(spot.line, spot.value.start, spot.value.stop, text)

    def add_features(self, owner: Spot, features: str) -> Change:
        """Return the change that puts `features` last into the brackets of `owner`."""
        value, line, _ = owner
        if not value.brackets:
            return self.change(line, value.gap_start, value.gap_start, f"[{features}]")
        if not value.items:
            opener, closer = value.brackets
            return self.change(line, opener + 1, closer, features)
        comma = "," if "," in line.text and ", " not in line.text else ", "
        end = value.items[-1].stop
        return self.change(line, end, end, comma + features)

    def line_after(self, line: Line, text: str) -> Change:
        """Return the change that adds a line below the statement `line`, indented like it."""
        indent = line.text[: len(line.text) - len(line.text.lstrip())]
        return self.change(line, len(line.text), len(line.text), f"\n{indent}{text}")

    def rule_after(self, rule: Rule, text: str) -> Change:
        """Return the change that adds a statement below that of `rule`, and below its equations."""
        entry = self._entries[rule.source.statement]
        last = entry.equations[-1][0] if entry.equations else entry.line
        indented = self.line_after(entry.line, text).text
        return self.change(last, len(last.text), len(last.text), indented)

    def alternative_after(self, rule: WrittenRule, changes: Sequence[Change]) -> str:
        """Return `rule` as a statement of its own, after those of `changes` that lie within it."""
        source = rule.rule.source
        head = self.text_after(rule.line, 0, source.head, changes).strip()
        body = self.text_after(rule.line, source.start, rule.stop, changes).strip()
        return f"{head} {body}".rstrip()

    def copy_of(self, rule: WrittenRule, changes: Sequence[Change]) -> Change:
        """Return the change that adds a copy of `rule` and of its equations, with `changes`."""
        lines = [self.alternative_after(rule, changes)]
        if rule.rule.probability is not None:  # without one, the copy gets what is left of 1
            lines = [_PROBABILITY.sub("", lines[0]).rstrip()]
        lines += [self.text_after(line, 0, len(line.text), changes) for line in rule.equations]
        return self.rule_after(rule.rule, "\n".join(lines))

    def without_line(self, line: Line) -> Change:
        next_line = line.number + line.text.count("\n") + 1
        return Change(line.file, Span(line.number, 1, next_line, 1), "")

    def without_rule(self, rule: WrittenRule) -> list[Change]:
        """Return the changes that remove one alternative, or the statement if it has only one."""
        if rule.alternatives == 1:
            return [self.without_line(line) for line in (rule.line, *rule.equations)]
        source = rule.rule.source
        if rule.alternative == 0:  # with the bar after it
            return [self.change(rule.line, source.start, source.stop + 1, "")]
        before_bar = len(rule.line.text[: source.start - 1].rstrip(" \t"))
        return [self.change(rule.line, before_bar, rule.stop, "")]

    def with_probability(self, rule: WrittenRule, probability: float) -> list[Change]:
        """Return the change that replaces the probability of `rule`, if it has one."""
        old = _PROBABILITY.search(rule.line.text[: rule.stop])
        return [self.change(rule.line, *old.span(), f"[{probability:.4g}]")] if old else []

    def spell_value(self, value: Graph) -> str:
        """Return `value` in the notation. Atoms are quoted if the author always quotes them."""

        def as_elsewhere(match: re.Match[str]) -> str:
            atom = match.group()
            quotes = re.findall(rf"""=\s*(['"]?){re.escape(atom)}\1(?![\w-])""", self._whole)
            if quotes and all(quotes) and not atom.isdigit():
                return f"{quotes[0]}{atom}{quotes[0]}"
            return atom

        spelling = write_value(value)
        if "'" in spelling or '"' in spelling:
            return spelling
        return re.sub(r"(?<![^=])[\w-]+(?=$|[,\]])", as_elsewhere, spelling)

    def spell_feature(self, path: Path, value: str) -> str:
        """Return `AGR=[NUM=sg]` for the path AGR NUM and the value `sg`."""
        *outer, feature = path
        text = f"{feature}={value}"
        if value.startswith("->"):
            text = feature + value
        elif value in ("True", "False") and text not in self._whole:
            text = ("+" if value == "True" else "-") + feature
        for name in reversed(outer):
            text = f"{name}=[{text}]"
        return text

    def new_variable(self, feature: str, statement: str) -> str:
        """Return a variable for `feature` that `statement` does not have yet."""
        usual = Counter[str](re.findall(rf"\b{re.escape(feature)}\s*=\s*(\?\w+)", self._whole))
        letters = re.sub(r"\W", "", feature).lower() or "x"
        names = [name for name, _ in usual.most_common(1)] + [f"?{letters[0]}", f"?{letters}"]
        taken = set(VARIABLE.findall(statement))
        names += [f"{names[0]}{number}" for number in range(2, len(taken) + 3)]
        return next(name for name in names if name not in taken)


def _statements_of(texts: Texts, grammar: Grammar) -> Assembly:
    return sorted_statements(texts, grammar.has_features_in(texts), grammar.declarations.limits)


def _span(line: Line, start: int, stop: int) -> Span:
    """Turn two offsets in a statement into lines and columns of its file."""
    end = len(line.text)
    return Span.of(line.text, min(start, end), min(stop, end), line.number)


def is_within(change: Change, line: Line, start: int, stop: int) -> bool:
    """Return whether `change` touches only the part of `line` from `start` to `stop`."""
    outer, inner = _span(line, start, stop), change.span
    begins_inside = (outer.line, outer.column) <= (inner.line, inner.column)
    ends_inside = (inner.end_line, inner.end_column) <= (outer.end_line, outer.end_column)
    return change.file == line.file and begins_inside and ends_inside


class Preview:
    """Reads many changed versions of one grammar quickly, for parsing a few known sentences.

    It builds a statement again only if it has changed, and leaves out the words that do not occur.
    The rules of a preview have the line numbers of the version in which they were first built.
    """

    def __init__(self, grammar: Grammar, sentences: Iterable[str]) -> None:
        self._grammar = grammar
        self._sentences = _loosely(" ".join(sentences))
        self._occurs: dict[Word, bool] = {}
        names = dict(grammar.declarations.list_names)
        self._declarations = replace(
            grammar.declarations, flat_features={}, built={}, list_names=names
        )
        statements = _statements_of(grammar.texts, grammar)
        self._definitions = _definitions(statements)
        self._built: dict[tuple[str, ...], list[Rule]] = {}
        keys = {entry.line: _key(entry) for entry in statements.entries}
        for rule in grammar.rules:
            rules = self._built.setdefault(keys[rule.source.statement], [])
            if self.is_usable(rule):
                rules.append(rule)
        # Two statements with the same text have one key, and their rules are kept once.
        self._built = {key: list(dict.fromkeys(rules)) for key, rules in self._built.items()}
        self._unusable = {key for key, rules in self._built.items() if not rules}

    def of(self, texts: Texts) -> Grammar | None:
        """Return the grammar that `texts` have for these sentences, or None if they do not load."""
        statements, built = _statements_of(texts, self._grammar), self._built
        if statements.problems:
            return None
        if _definitions(statements) == self._definitions:
            statements.declarations = self._declarations
        else:  # a macro or a paradigm has changed, and with it any rule may have
            statements.declare()
            built = {key: [] for key in self._unusable}
        statements.declarations.expansions = 0
        builder = RuleBuilder(statements.declarations, statements.defined)
        rules: list[Rule] = []
        for entry in statements.entries:
            if (key := _key(entry)) not in built:
                found = statements.rules_of(entry, builder)
                if statements.problems:
                    return None
                built[key] = list(filter(self.is_usable, found))
            rules += built[key]
        start = self._start(statements, builder)
        if start is None or statements.problems:
            return None
        return Grammar(rules, view(start))

    def _start(self, statements: Assembly, builder: RuleBuilder) -> Graph | None:
        if self._grammar.has_given_start:
            return self._grammar.start_graph
        if declared := statements.build_start(next(iter(self._grammar.texts))):
            graph, _ = declared
            return graph
        if statements.entries and (rules := statements.rules_of(statements.entries[0], builder)):
            return subgraph(rules[0].graph, 0)
        return None

    def is_usable(self, rule: Rule) -> bool:
        """Return whether all the words of `rule` may occur in the sentences."""
        for symbol in rule.body:
            if type(symbol) is Word:
                if symbol not in self._occurs:
                    parts = _loosely(symbol.text).split()
                    self._occurs[symbol] = all(part in self._sentences for part in parts)
                if not self._occurs[symbol]:
                    return False
        return True


def _loosely(text: str) -> str:
    """Return `text` without the differences that the tokeniser may ignore."""
    return text.casefold().replace("’", "'")


def _key(entry: Entry) -> tuple[str, ...]:
    return entry.line.text, *(line.text for line, _ in entry.equations)


def _definitions(statements: Assembly) -> list[object]:
    """Return all the text that other statements can depend on."""
    paradigms = statements.paradigms.values()
    return [
        *(line.text for line, _ in statements.declared.values()),
        *(_key(entry) for paradigm in paradigms for entry in paradigm.entries),
    ]
