"""Tells whether an edit harms a grammar, even if the suite passes with it.

It does if it adds a cycle or an error of `check`, or if it deletes a word or a rule in disguise:
no sentence can use that any more, or the rule has become equal to another.
"""

from collections import Counter
from dataclasses import replace
from functools import cached_property

from earley.authoring.repairs.version import LARGE_GRAMMAR, Version
from earley.parsing.chart.recognizer import Chart
from earley.parsing.chart.tables import Tables
from earley.parsing.forest.nodes import Forest
from fstruct import LimitError, Limits
from grammar import Grammar, Rule, check
from grammar.analysis.cycles import unary_cycles
from grammar.analysis.output_features import output_features
from grammar.notation.editing.changes import Texts
from grammar.rule import Word

_STEPS_PER_RULE = 200  # the work of reading and checking a grammar
_LARGEST_CHART = 60_000  # with more steps, the categories are taken to grow without end


class Health:
    """What is wrong with one grammar. Of a large one, it sees only the words of the suite."""

    def __init__(self, grammar: Grammar, limits: Limits, is_whole: bool) -> None:
        self.grammar = grammar
        self._limits = limits
        self._is_whole = is_whole

    @classmethod
    def of(cls, version: Version, texts: Texts | None = None) -> "Health":
        """Return the health of `version`, or that of its changed `texts`."""
        grammar = version.grammar
        is_whole = len(grammar.rules) <= LARGE_GRAMMAR
        if not is_whole:
            grammar = version.preview_for_suite.of(texts or grammar.texts) or grammar
        elif texts:
            grammar = grammar.with_texts(texts)
        version.budget.spend(_STEPS_PER_RULE * len(grammar.rules))
        return cls(grammar, version.trial_limits, is_whole)

    @cached_property
    def faults(self) -> Counter[str]:
        """The number of cycles, of repeated rules, and of each kind of error."""
        rules = self.grammar.rules
        faults = Counter({"repeated rule": len(rules) - len(set(rules))})
        faults["cycle"] = len(list(unary_cycles(self.grammar)))
        if self._is_whole:
            faults.update(each.code for each in check(self.grammar) if each.severity == "error")
        return faults

    @cached_property
    def usable(self) -> set[Rule] | None:
        """The rules that some sentence of any length uses. None if that cannot be found out.

        Without its words, the grammar derives the empty sentence in all the ways in which it
        derived any sentence. So one forest shows them all.
        """
        if not self._is_whole:
            return None
        silent = {rule: _without_words(rule) for rule in self.grammar.rules}
        grammar = Grammar(dict.fromkeys(silent.values()), self.grammar.start)
        limits = replace(self._limits, max_chart_size=_LARGEST_CHART)
        try:
            chart = Chart(Tables(grammar, limits, output_features(self.grammar)), [])
        except LimitError:
            return None
        nodes = Forest(chart.roots, 0).constituents()
        used = {grammar.rules[index] for node in nodes for index, _ in node.endings}
        return {rule for rule in silent if silent[rule] in used}

    def has_more_faults_than(self, before: "Health") -> bool:
        return bool(self.faults - before.faults)

    def is_better_than(self, before: "Health") -> bool:
        """Return whether a fault has gone, or fewer rules are unusable."""
        if before.faults - self.faults:
            return True
        if self.usable is None or before.usable is None:
            return False
        unusable = set(self.grammar.rules) - self.usable
        return len(unusable) < len(set(before.grammar.rules) - before.usable)

    def lost_from(self, before: "Health") -> list[str]:
        """Return the words and rules that are still written here, but have become unusable."""
        if self.usable is None or before.usable is None:
            return []
        unusable = set(self.grammar.rules) - self.usable
        words = (_words(unusable) - _words(self.usable)) & _words(before.usable)
        # An entry that was not edited may lose its use, if its word has another one.
        old_rules = set(before.grammar.rules)
        rules = [rule for rule in unusable if not (rule.is_entry and rule in old_rules)]
        names = Counter(rule.name for rule in rules)
        names -= Counter(rule.name for rule in old_rules - before.usable)
        return sorted(map(str, words)) or sorted(str(rule) for rule in rules if rule.name in names)


def _without_words(rule: Rule) -> Rule:
    return Rule(rule.name, tuple(each for each in rule.body if isinstance(each, str)), rule.graph)


def _words(rules: set[Rule]) -> set[Word]:
    return {symbol for rule in rules for symbol in rule.body if isinstance(symbol, Word)}
