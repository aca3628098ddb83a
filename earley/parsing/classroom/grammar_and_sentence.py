"""The common base class of schemata and transition systems."""

from collections.abc import Sequence

from earley.parsing.words.tokens import Match
from fstruct import Limits
from fstruct.values.graph import Graph
from grammar import Grammar, Rule
from grammar.analysis.growth import excess_of, too_many_steps
from grammar.dotted import Category
from grammar.rule import Symbol

_NODE_COST = 20


class GrammarAndSentence:
    """One grammar and one sentence, with a limit on the work of parsing it."""

    def __init__(self, grammar: Grammar, words: Sequence[Sequence[Match]], limits: Limits) -> None:
        self.grammar = grammar
        self.words = [*words, ()]
        """For each position, the words that begin there, each with its end."""
        self.length = len(words)
        self.limits = limits
        self.start = Category(grammar.start_name, grammar.start_graph)
        self._budget = limits.max_chart_size
        self._latest: tuple[Rule | None, Graph | None] = None, None

    def rules_for(self, name: str) -> list[Rule]:
        return [self.grammar.rules[index] for index in self.grammar.by_mother.get(name, ())]

    def rules_beginning(self, first: Symbol | None) -> list[Rule]:
        """The rules whose first daughter is this name or word; for None, the empty rules."""
        return [self.grammar.rules[i] for i in self.grammar.by_first_daughter.get(first, ())]

    def spend(self, steps: int) -> None:
        """Count `steps` of work, in steps of the tuned parser. Raises `LimitError` at the limit."""
        self._budget -= steps
        if self._budget < 0:
            raise too_many_steps(self.limits, *self._latest)

    def note_built(self, rule: Rule | None, category: Category) -> None:
        """Record that `rule` has built `category`, and count extra work if that is very large.

        A later `LimitError` names the rule that was recorded last.
        """
        self._latest = rule, category.graph
        self.spend(_NODE_COST * excess_of(category.graph))
