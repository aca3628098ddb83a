"""A system with a table as a strategy of the parser: ll, ll-star, lr and recursive-ascent."""

from abc import abstractmethod
from typing import Any

from earley.parsing.classroom.traces import Trace
from earley.parsing.engine import Engine
from earley.parsing.forest.building import forest_of
from earley.parsing.forest.nodes import Forest
from earley.parsing.words.tokens import Matches, Sentence
from earley.strategies.base import ParserOptions, Strategy
from earley.strategies.by_transitions import first_success, stack_steps
from earley.strategies.table_refusals import refuse_conflicts, refuse_empty_language, table_of
from earley.transitions.controllers import search
from earley.transitions.deterministic.base import TableSystem
from earley.transitions.deterministic.ll import LL, AdaptiveTable, LLStar
from earley.transitions.deterministic.lr import LR, RecursiveAscent
from fstruct.support.garbage_collection import collector_paused
from grammar.tables.ll import LLTable
from grammar.tables.productions import Productions


class TableStrategy(Strategy):
    @abstractmethod
    def system(self, words: Matches) -> TableSystem[Any]:
        """Return the system for one sentence."""

    def forest(self, sentence: Sentence) -> Forest:
        system = self.system(sentence.matches)
        with collector_paused():
            accepted = [move for move in search(system) if system.is_accepted(move.configuration)]
            return self._forest_of(system) if accepted else Forest([], 0)

    def trace(self, sentence: Sentence) -> Trace:
        system = self.system(sentence.matches)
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


class ParseTableStrategy(TableStrategy):
    """Builds the whole table first. Raises `StrategyError` if it cannot be followed."""

    def __init__(self, engine: Engine, options: ParserOptions) -> None:
        super().__init__(engine, options)
        kind = options.kind or ("ll" if self.name == "ll" else "lalr")
        lookahead = 1 if options.lookahead is None else options.lookahead
        self.table = table_of(self.grammar, kind, lookahead, self.limits)
        # With an outside lexicon the table may be empty: the entries come with each sentence.
        if not callable(options.lexicon) and not self.grammar.lexicon:
            refuse_empty_language(self.grammar, self.table)
        refuse_conflicts(self.name, self.grammar, self.table, self.limits)

    def system(self, words: Matches) -> TableSystem[Any]:
        if isinstance(self.table, LLTable):
            return LL(self.grammar, words, self.limits, self.table)
        system = RecursiveAscent if self.name == RecursiveAscent.name else LR
        return system(self.grammar, words, self.limits, self.table)


class LLStarStrategy(TableStrategy):
    """Keeps the lookahead automaton from one sentence to the next."""

    def __init__(self, engine: Engine, options: ParserOptions) -> None:
        super().__init__(engine, options)
        LLStar.check(self.grammar)
        self.table = AdaptiveTable(Productions(self.grammar))

    def system(self, words: Matches) -> LLStar:
        if self.table.growth > self.limits.max_table_size:  # it is a cache, so it can start again
            self.table = AdaptiveTable(self.table.productions)
        return LLStar(self.grammar, words, self.limits, self.table)
