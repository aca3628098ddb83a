"""The common base class of schemata and transition systems."""

from collections.abc import Callable, Hashable, Sequence
from typing import TypeAlias

from earley.parsing.words.tokens import Match
from fstruct.limits import Budget, Limits
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.analysis.growth import excess_of, too_many_steps
from grammar.dotted import Category
from grammar.rule import Symbol

Matches: TypeAlias = Sequence[Sequence[Match]]
"""For each position, the words that begin there, each with its end."""

_NODE_COST = 20  # each node that a category has beyond the usual size


class GrammarAndSentence:
    """One grammar and one sentence, with a limit on the work of parsing it.

    All costs in the classroom's algorithms are in steps of the tuned parser. So one limit,
    `max_chart_size`, stops each of them after roughly the same time.
    """

    def __init__(self, grammar: Grammar, words: Matches, limits: Limits) -> None:
        self.grammar = grammar
        self.words = [*words, ()]
        self.length = len(words)
        self.limits = limits
        self.start = Category(grammar.start_name, grammar.start_graph)
        self._latest: tuple[Rule | None, Graph | None] = None, None
        budget = Budget(limits.max_chart_size, lambda: too_many_steps(limits, *self._latest))
        self.spend = budget.spend
        """Counts steps of work, and raises `LimitError` at the limit."""

    def rules_for(self, name: str) -> list[Rule]:
        return [self.grammar.rules[index] for index in self.grammar.by_mother.get(name, ())]

    def rules_beginning(self, first: Symbol | None) -> list[Rule]:
        """The rules whose first daughter is this name or word; for None, the empty rules."""
        return [self.grammar.rules[i] for i in self.grammar.by_first_daughter.get(first, ())]

    def rules_by(self, key: Callable[[Rule], Hashable]) -> dict[Hashable, list[Rule]]:
        """Return an index of all rules."""
        index: dict[Hashable, list[Rule]] = {}
        for rule in self.grammar.rules:
            index.setdefault(key(rule), []).append(rule)
        return index

    def note_built(self, rule: Rule | None, category: Category) -> None:
        """Record that `rule` has built `category`, and count extra work if that is very large.

        A later `LimitError` names the rule that was recorded last.
        """
        self._latest = rule, category.graph
        self.spend(_NODE_COST * excess_of(category.graph))
