"""Writes learnt features into the text of a grammar, in the places where its author would."""

from collections.abc import Iterator, Sequence
from itertools import count

from earley.authoring.repairs.learning.features import NOTHING
from earley.authoring.repairs.learning.forests import RuleTable
from earley.authoring.repairs.learning.learner import Learnt
from fstruct.changes import Change
from fstruct.values.graph import Path
from grammar import Grammar
from grammar.analysis.feature_uses import feature_uses
from grammar.files.source import Line
from grammar.notation.editing.grammar_text import GrammarText, Spot, WrittenRule

_Additions = list[tuple[Path, str]]
"""Features for one category, each with the text of its value."""


def names_for(learnt: Sequence[Learnt], grammar: Grammar) -> list[Path]:
    """Return the path of each feature. New ones are called F1, F2 and so on."""
    taken = {use.place.path[-1] for rule in grammar.samples for use in feature_uses(rule.graph)}
    unused = (f"F{number}" for number in count(1) if f"F{number}" not in taken)
    return [each.feature.path or (next(unused),) for each in learnt]


class FeatureWriter:
    def __init__(self, text: GrammarText, grammar: Grammar, alternatives: RuleTable) -> None:
        self._text = text
        self._grammar = grammar
        self._alternatives = alternatives.all
        self._additions: dict[Line, dict[tuple[int, int], _Additions]] = {}
        """For each line, the additions to each position of each of its alternatives."""
        self._on_line: dict[Line, dict[int, WrittenRule]] = {}
        lines = {each.written.line for each in alternatives.all}
        for rule in grammar.rules:
            if rule.source.statement in lines:
                written = text.of(rule.as_written)
                self._on_line.setdefault(written.line, {})[written.alternative] = written
        for each in alternatives.all:
            if each.written.is_in_paradigm:  # its alternatives have one mother
                self._on_line.setdefault(
                    each.written.line, {each.written.alternative: each.written}
                )

    def add(self, learnt: Learnt, path: Path) -> list[str]:
        """Note the marks of one feature. Return the words that the suite says nothing about."""
        feature = learnt.feature
        names_used: dict[Line, str] = {}
        variables: dict[tuple[Line, int], str] = {}
        on_entries: dict[Line, dict[int, int]] = {}
        for at, (written, names, _) in enumerate(self._alternatives):
            line = written.line
            for position in feature.free[at]:
                mark = learnt.guess[at][position]
                own_path = feature.paths.get(names[position], path)
                if written.rule.is_entry:
                    on_entries.setdefault(line, {})[written.alternative] = mark
                elif mark > 0:
                    self._note(written, position, own_path, learnt, mark)
                elif mark < 0:
                    if (line, mark) not in variables:
                        taken = names_used.get(line) or self._taken_variables(line)
                        if feature.is_new:
                            taken += " ?f"  # so that F1 gets ?f1
                        variables[line, mark] = self._text.new_variable(path[-1], taken)
                        names_used[line] = f"{taken} {variables[line, mark]}"
                    name = feature.variables[at].get(mark) or variables[line, mark]
                    self._at(written, position).append((own_path, name))
        return self._add_to_entries(learnt, path, on_entries)

    def _add_to_entries(
        self, learnt: Learnt, path: Path, marks: dict[Line, dict[int, int]]
    ) -> list[str]:
        """A word that the suite lacks goes with its line, if the author sorts words into lines."""
        values_of: dict[str, list[set[int]]] = {}
        for line, some in marks.items():
            name = self._on_line[line][next(iter(some))].rule.name
            values_of.setdefault(name, []).append(set(some.values()))
        carriers = {name for name, lines in values_of.items() if any(map(any, lines))}
        for line, some in marks.items():
            for number, written in self._on_line[line].items():
                lines = values_of.get(written.rule.name, [])
                is_sorted = len(lines) > 1 and all(len(values - {NOTHING}) < 2 for values in lines)
                usual = set(some.values()) if is_sorted or len(set().union(*lines)) == 1 else set()
                mark = some.get(number, usual.pop() if len(usual) == 1 else NOTHING)
                if mark and written.rule.is_entry:
                    own_path = learnt.feature.paths.get(written.rule.name, path)
                    self._note(written, 0, own_path, learnt, mark)
        shown = {
            use.rule.word
            for use in learnt.feature.alternatives.uses
            if use.alternative not in learnt.undecided
        }
        words = (rule.word for rule in self._grammar.rules if rule.name in carriers)
        return [word for word in dict.fromkeys(words) if word and word not in shown]

    def _note(
        self, written: WrittenRule, position: int, path: Path, learnt: Learnt, values: int
    ) -> None:
        inner, value = learnt.feature.spelling(values)
        self._at(written, position).append((path + inner, value))

    def _at(self, written: WrittenRule, position: int) -> _Additions:
        on_line = self._additions.setdefault(written.line, {})
        return on_line.setdefault((written.alternative, position), [])

    def _taken_variables(self, line: Line) -> str:
        added = self._additions.get(line, {}).values()
        return " ".join([line.text, *(value for some in added for _, value in some)])

    def changes(self) -> Iterator[Change]:
        for line, additions in self._additions.items():
            by_mother: dict[tuple[tuple[Path, str], ...], list[WrittenRule]] = {}
            below: list[Change] = []
            for number, written in sorted(self._on_line[line].items()):
                by_mother.setdefault(tuple(additions.get((number, 0), ())), []).append(written)
                for position, spot in enumerate(written.categories[1:], 1):
                    below += self._insertions(spot, additions.get((number, position), ()))
            if len(by_mother) > 1:
                yield self._split(line, by_mother, below)
            else:
                yield from self._insertions(written.mother, next(iter(by_mother)))
                yield from below
        first = self._text.of(self._grammar.rules[0].as_written)
        additions_to_start = self._additions.get(first.line, {}).get((first.alternative, 0), ())
        if self._grammar.start_source is None and any(v[0] != "?" for _, v in additions_to_start):
            # Without this line, the start would be the first mother with its new value.
            yield self._text.change(first.line, 0, 0, f"%start {self._grammar.start_name}\n")

    def _split(
        self,
        line: Line,
        by_mother: dict[tuple[tuple[Path, str], ...], list[WrittenRule]],
        below: list[Change],
    ) -> Change:
        """Write one line for each mother that the alternatives of `line` now have."""
        text, rows = self._text, []
        for additions, alternatives in by_mother.items():
            first = alternatives[0]
            changes = list(self._insertions(first.mother, additions))
            head = text.text_after(line, 0, first.rule.source.head, changes).rstrip()
            bodies = [
                text.text_after(line, each.rule.source.start, each.stop, below)
                for each in alternatives
            ]
            rows.append(f"{head} {' | '.join(body.strip() for body in bodies)}".rstrip())
        stop = max(each.stop for some in by_mother.values() for each in some)
        return text.change(line, 0, stop, "\n".join(rows))

    def _insertions(
        self, category: Spot, additions: Sequence[tuple[Path, str]]
    ) -> Iterator[Change]:
        """Put each feature into the innermost brackets that the category has on the way to it."""
        by_owner: dict[int, tuple[Spot, list[str]]] = {}
        for path, value in additions:
            owner = category
            while (
                len(path) > 1 and (found := owner.value.feature(path[0])) and found.value.brackets
            ):
                owner, path = owner.at(found.value), path[1:]
            _, features = by_owner.setdefault(owner.value.start, (owner, []))
            features.append(self._text.spell_feature(path, value))
        for owner, features in by_owner.values():
            yield self._text.add_features(owner, ", ".join(features))
