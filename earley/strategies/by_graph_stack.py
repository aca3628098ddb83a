"""GLR as a strategy of the parser."""

from earley.classroom.grammar_and_sentence import GrammarAndSentence
from earley.classroom.traces import Trace
from earley.forest.counting import count_readings
from earley.forest.nodes import Constituent, Forest
from earley.forest.readings import Readings
from earley.sentences.tokens import Sentence
from earley.strategies.base import Strategy
from earley.transitions.glr.parser import GLR
from earley.transitions.glr.phrases import Phrases
from fstruct import Limits
from fstruct.support.garbage_collection import collector_paused
from grammar import Grammar
from grammar.tables.lazy_lr import LazyAutomaton
from grammar.tables.productions import Productions

_LARGEST_AUTOMATON = 1_000_000
"""After this many items, the next sentence begins with a new automaton."""


class GLRStrategy(Strategy):
    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        super().__init__("glr", grammar, limits)
        with collector_paused():
            self._automaton = LazyAutomaton(Productions(grammar))
            self._index_of = {rule: at for at, rule in reversed(list(enumerate(grammar.rules)))}

    def forest(self, sentence: Sentence) -> Forest:
        with collector_paused():
            return self._forest_of(self._parser(sentence).parse())

    def trace(self, sentence: Sentence) -> Trace:
        return self.new_trace(sentence, "stack", (), self.first_tree(self.forest(sentence)))

    def _parser(self, sentence: Sentence) -> GLR:
        productions = self._automaton.productions
        if self._automaton.size > _LARGEST_AUTOMATON:
            self._automaton = LazyAutomaton(productions)
        task = GrammarAndSentence(self.grammar, sentence.matches, self.limits)
        return GLR(task, self._automaton, Phrases(task, productions, self._index_of))

    def _forest_of(self, roots: list[Constituent]) -> Forest:
        return Forest(roots, count_readings(roots, Readings(self.grammar, self.limits)))
