"""A system with a table as a strategy of the parser: ll, ll-star, lr and recursive-ascent."""

from collections.abc import Callable
from functools import partial
from typing import Any

from earley.parsing.classroom.grammar_and_sentence import Matches
from earley.parsing.classroom.traces import Trace
from earley.parsing.forest.building import forest_of
from earley.parsing.forest.nodes import Forest
from earley.parsing.words.tokens import Sentence
from earley.strategies.base import Strategy
from earley.strategies.by_transitions import first_success, stack_steps
from earley.strategies.table_refusals import refuse_conflicts, refuse_empty_language, table_of
from earley.transitions.controllers import search
from earley.transitions.deterministic.base import TableSystem
from earley.transitions.deterministic.ll import LL
from earley.transitions.deterministic.ll_star import AdaptiveTable, LLStar
from earley.transitions.deterministic.lr import LR
from earley.transitions.deterministic.recursive_ascent import RecursiveAscent
from fstruct import Limits
from fstruct.support.garbage_collection import collector_paused
from grammar import Grammar
from grammar.tables.ll import LLTable
from grammar.tables.productions import Productions

NewSystem = Callable[[Grammar, Matches, Limits], TableSystem[Any]]


def table_strategy(
    name: str,
    kind: str,
    lookahead: int,
    grammar: Grammar,
    limits: Limits,
    has_lexicon: bool = False,
) -> Strategy:
    """Build the table for the strategy `name`. Raises `StrategyError` if it cannot be followed.

    With an outside lexicon the table may be empty, because the entries come with each sentence.
    """
    table = table_of(grammar, kind, lookahead, limits)
    if not has_lexicon and not grammar.lexicon:
        refuse_empty_language(grammar, table)
    refuse_conflicts(name, grammar, table, limits)
    if isinstance(table, LLTable):
        return TableStrategy(name, grammar, limits, partial(LL, table=table))
    system = RecursiveAscent if name == RecursiveAscent.name else LR
    return TableStrategy(name, grammar, limits, partial(system, table=table))


class TableStrategy(Strategy):
    def __init__(self, name: str, grammar: Grammar, limits: Limits, system: NewSystem) -> None:
        super().__init__(name, grammar, limits)
        self._system = system

    def forest(self, sentence: Sentence) -> Forest:
        system = self._system(self.grammar, sentence.matches, self.limits)
        with collector_paused():
            accepted = [move for move in search(system) if system.is_accepted(move.configuration)]
            return self._forest_of(system) if accepted else Forest([], 0)

    def trace(self, sentence: Sentence) -> Trace:
        system = self._system(self.grammar, sentence.matches, self.limits)
        moves = first_success(system, False, system.is_accepted)
        is_accepted = bool(moves) and system.is_accepted(moves[-1].configuration)
        tree = self.first_tree(self._forest_of(system)) if is_accepted else None
        steps = tuple(stack_steps(system, moves, sentence.tokens, is_accepted))
        notes = system.notes()
        if not moves:
            notes = (f"There is no first step: {system.failure(system.initial())}.", *notes)
        return self.new_trace(sentence, "stack", steps, tree, notes=notes)

    def _forest_of(self, system: TableSystem[Any]) -> Forest:
        return forest_of(system.local_trees, self.grammar, system.length, self.limits)


class LLStarStrategy(TableStrategy):
    """Keeps the lookahead automaton from one sentence to the next."""

    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        LLStar.check(grammar)
        super().__init__(LLStar.name, grammar, limits, self._new_system)
        self.table = AdaptiveTable(Productions(grammar))

    def _new_system(self, grammar: Grammar, words: Matches, limits: Limits) -> LLStar:
        if self.table.growth > limits.max_table_size:  # it is only a cache, so it can start again
            self.table = AdaptiveTable(self.table.productions)
        return LLStar(grammar, words, limits, self.table)
