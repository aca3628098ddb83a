"""GLR as a strategy of the parser."""

from contextlib import suppress
from functools import cached_property

from earley.parsing.chart.engine import is_count_exact
from earley.parsing.classroom.base import GrammarAndSentence
from earley.parsing.classroom.traces import Trace
from earley.parsing.engine import Engine
from earley.parsing.forest.building import rule_indices
from earley.parsing.forest.counting import Readings, count_readings
from earley.parsing.forest.nodes import Forest
from earley.parsing.words.tokens import Sentence
from earley.strategies.base import ParserOptions, Strategy
from earley.transitions.glr.parser import GLR, Phrases
from earley.transitions.glr.tracing import BackbonePhrases, RecordingGLR, StateNumbers
from fstruct import LimitError
from fstruct.support.garbage_collection import collector_paused
from grammar.analysis.output_features import output_features
from grammar.tables.lazy_lr import LazyAutomaton
from grammar.tables.lr import LRTable
from grammar.tables.productions import Productions

_LARGEST_AUTOMATON = 1_000_000  # after this many items, the next sentence begins with a new one
_SMALL_GRAMMAR = 500  # with more productions, a trace does not try to build the whole table
_AS_IN_THE_TABLE = "States and rules have the numbers of `earley table GRAMMAR --kind slr`."
_AS_THEY_COME = "The whole table is not built, so the states are numbered as they come."


class GLRStrategy(Strategy):
    def __init__(self, engine: Engine, options: ParserOptions) -> None:
        super().__init__(engine, options)
        with collector_paused():
            self._automaton = LazyAutomaton(Productions(self.grammar))
            self._output = output_features(self.grammar)
            self._index_of = rule_indices(self.grammar)

    def forest(self, sentence: Sentence) -> Forest:
        """Like the tuned parser, leave out the features that only build output, if that is exact.

        With them, an ambiguous phrase would have a node for each of its meanings.
        """
        with collector_paused():
            for left_out in (self._output, frozenset()):
                roots = GLR(*self._parts(sentence, left_out=left_out)).parse()
                readings = Readings(self.grammar, self.limits, left_out)
                forest = Forest(roots, count_readings(roots, readings))
                if is_count_exact(forest, readings):
                    break
        return forest

    def trace(self, sentence: Sentence) -> Trace:
        with collector_paused():
            parser = RecordingGLR(*self._parts(sentence), sentence, self._state_numbers)
            roots = parser.parse()
            forest = Forest(roots, count_readings(roots, Readings(self.grammar, self.limits)))
        notes = [_AS_IN_THE_TABLE if self._state_numbers else _AS_THEY_COME]
        if not forest.readings:
            notes += parser.rejection_notes(GLR(*self._parts(sentence, BackbonePhrases)))
        tree = self.first_tree(forest)
        return self.new_trace(sentence, "stack", tuple(parser.steps), tree, notes=tuple(notes))

    def _parts(
        self,
        sentence: Sentence,
        phrases: type[Phrases] = Phrases,
        left_out: frozenset[str] = frozenset(),
    ) -> tuple[LazyAutomaton, Phrases]:
        """Return what a parser for `sentence` is made from."""
        productions = self._automaton.productions
        if self._automaton.size > _LARGEST_AUTOMATON:
            self._automaton = LazyAutomaton(productions)
        task = GrammarAndSentence(self.grammar, sentence.matches, self.limits)
        return self._automaton, phrases(task, productions, self._index_of, left_out)

    @cached_property
    def _state_numbers(self) -> StateNumbers:
        """The numbers of the whole table, so that a trace can be read beside it, if it is small."""
        productions = self._automaton.productions
        if len(productions.all) <= _SMALL_GRAMMAR:
            with suppress(LimitError):
                table = LRTable(productions, "slr", self.limits)
                return {frozenset(state.kernel): state.number for state in table.states}
        return {}
