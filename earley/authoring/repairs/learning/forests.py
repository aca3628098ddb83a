"""The forests of many sentences, in which equal phrases are one node."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import NamedTuple, TypeAlias

from earley.authoring.repairs.version import Version
from earley.parsing.chart.recognizer import Chart
from earley.parsing.forest.nodes import Constituent
from fstruct import LimitError
from grammar import Rule
from grammar.analysis.feature_uses import category_names
from grammar.files.source import Line
from grammar.notation.editing.grammar_text import GrammarText, WrittenRule

_MOST_FAMILIES = 30  # of one node; the parser confirms each result, so this loses only time
_STEPS_PER_SENTENCE = 400  # the usual work of parsing one
ELSEWHERE = -1
"""The position of a repeated daughter, which gets no mark."""


class WrittenAlternative(NamedTuple):
    """A rule as its author wrote it. One in a paradigm stands for all the entries that it makes."""

    written: WrittenRule
    names: list[str]
    """The name at each position: 0 is the mother, and 1 the first daughter category."""
    fixed: frozenset[int]
    """The positions that cannot be edited."""

    @property
    def is_entry(self) -> bool:
        return self.written.rule.is_entry


class RuleUse(NamedTuple):
    """A rule of the parser: the index of its alternative, and the positions of its daughters."""

    rule: Rule
    alternative: int
    positions: tuple[int, ...]


class RuleTable:
    """Numbers the alternatives of `rules`. The others cannot be part of a forest."""

    def __init__(self, text: GrammarText, rules: Iterable[Rule]) -> None:
        self.all: list[WrittenAlternative] = []
        self.uses: list[RuleUse] = []
        self.uses_of: dict[Rule, list[int]] = {}
        """The parser keeps only one of several equal rules, but each may get other marks."""
        self._numbers: dict[tuple[Line, int], int] = {}
        for rule in rules:
            self.uses_of.setdefault(rule, []).append(len(self.uses))
            self.uses.append(self._use(text, rule))

    def _use(self, text: GrammarText, rule: Rule) -> RuleUse:
        whole = rule.as_written
        written = text.of(whole)
        is_paradigm_entry = written.is_in_paradigm and whole.is_entry
        key = written.line, 0 if is_paradigm_entry else written.alternative
        if rule.builds_list:
            key = written.line, ELSEWHERE
        if key not in self._numbers:
            self._numbers[key] = len(self.all)
            self.all.append(WrittenAlternative(written, category_names(whole), frozenset()))
        number = self._numbers[key]
        positions = []
        fixed = set(range(len(whole.graph.roots))) if rule.builds_list else set()
        for at, symbol in enumerate(rule.body):
            if isinstance(symbol, str):
                position = whole.root_position(rule.origin.places[at] if rule.origin else at)
                if rule.origin and (rule.builds_list or at in rule.origin.lists):
                    fixed.add(position)
                    position = ELSEWHERE
                positions.append(position)
        self.all[number] = self.all[number]._replace(fixed=self.all[number].fixed | fixed)
        return RuleUse(rule, number, tuple(positions))


Family: TypeAlias = tuple[int, tuple[int, ...]]
"""The index of a `RuleUse`, and the nodes of its daughter categories."""


class Forests:
    """`nodes` has the families of each node. A daughter comes before its mothers."""

    def __init__(self, version: Version, alternatives: RuleTable) -> None:
        self.alternatives = alternatives
        self.nodes: list[tuple[Family, ...]] = []
        self._trial = version.trial
        self._budget = version.budget
        self._numbers: dict[tuple[Family, ...], int] = {}

    def add(self, sentence: str) -> tuple[int, ...]:
        """Parse `sentence`, and return its roots. There are none if it is rejected."""
        roots = self._parsed(sentence)
        numbers: dict[Constituent, int | None] = {}  # None while a node is open
        stack = [(root, False) for root in roots]
        while stack:
            node, has_daughters = stack.pop()
            if has_daughters:
                numbers[node] = self._node(node, numbers)
            elif node not in numbers:
                numbers[node] = None
                stack.append((node, True))
                for _, daughters in islice(node.families(), _MOST_FAMILIES):
                    stack += [(daughter, False) for daughter in daughters if daughter.endings]
        return tuple(n for root in roots if (n := numbers[root]) is not None)

    def _parsed(self, sentence: str) -> list[Constituent]:
        """Return the roots of the chart itself. A counted forest keeps only one of two rules that
        give the same reading, but with a further feature they may differ."""
        engine = self._trial.engine
        self._budget.spend(_STEPS_PER_SENTENCE)
        with suppress(LimitError), engine.lock:
            for words in engine.tokenizations(sentence, self._trial.exact):
                chart = Chart(engine.tables(), words.matches, takes_shortcuts=False)
                if chart.roots:
                    return chart.roots
        return []

    def _node(self, node: Constituent, numbers: dict[Constituent, int | None]) -> int:
        families = []
        for index, daughters in islice(node.families(), _MOST_FAMILIES):
            phrases = [daughter for daughter in daughters if daughter.endings]
            below = tuple(n for phrase in phrases if (n := numbers[phrase]) is not None)
            if len(below) == len(phrases):  # else this family goes round a cycle
                uses = self.alternatives.uses_of.get(self._trial.grammar.rules[index], ())
                families += [(use, below) for use in uses]
        number = self._numbers.setdefault(tuple(families), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(tuple(families))
        return number

    def below(self, roots: Iterable[int]) -> set[int]:
        """Return `roots`, and all the nodes below them."""
        found = set(roots)
        pending = list(found)
        while pending:
            for _, daughters in self.nodes[pending.pop()]:
                pending += [daughter for daughter in daughters if daughter not in found]
                found.update(daughters)
        return found

    def alternatives_below(self, roots: Iterable[int]) -> set[int]:
        uses = self.alternatives.uses
        return {uses[use].alternative for node in self.below(roots) for use, _ in self.nodes[node]}
