"""The strategy ll-star, which keeps its lookahead automaton from one sentence to the next."""

from collections.abc import Sequence

from earley.parsing.words.tokens import Match
from earley.strategies.by_table import TableStrategy
from earley.transitions.deterministic.ll_star import AdaptiveTable, LLStar
from fstruct import Limits
from grammar import Grammar
from grammar.tables.productions import Productions


class LLStarStrategy(TableStrategy):
    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        LLStar.check(grammar)
        super().__init__(LLStar.name, grammar, limits, self._new_system)
        self.table = AdaptiveTable(Productions(grammar))

    def _new_system(
        self, grammar: Grammar, words: Sequence[Sequence[Match]], limits: Limits
    ) -> LLStar:
        if self.table.growth > limits.max_table_size:  # it is only a cache, so it can start again
            self.table = AdaptiveTable(self.table.productions)
        return LLStar(grammar, words, limits, self.table)
