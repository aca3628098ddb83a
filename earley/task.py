"""What a schema and a transition system both start from."""

from collections.abc import Sequence

from earley.sentence import Match
from fstruct import Limits
from grammar import Grammar, Rule
from grammar.dotted import Category
from grammar.rule import Symbol


class Task:
    """One grammar and one sentence."""

    def __init__(self, grammar: Grammar, words: Sequence[Sequence[Match]], limits: Limits) -> None:
        self.grammar = grammar
        self.words = [*words, ()]
        """For each position, the words that begin there, each with its end."""
        self.length = len(words)
        self.limits = limits
        self.start = Category(grammar.start_name, grammar.start_graph)

    def rules_for(self, name: str) -> list[Rule]:
        return [self.grammar.rules[index] for index in self.grammar.by_mother.get(name, ())]

    def rules_beginning(self, first: Symbol | None) -> list[Rule]:
        """The rules whose first daughter is this name or word; for None, the empty rules."""
        return [self.grammar.rules[i] for i in self.grammar.by_first_daughter.get(first, ())]
