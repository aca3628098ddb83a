"""Viterbi's algorithm as a strategy. For a grammar with probabilities, "earley" means this one."""

from contextlib import suppress
from weakref import WeakKeyDictionary

from earley.parsing.chart.engine import ChartEngine
from earley.parsing.engine import Engine
from earley.parsing.viterbi.search import BestSearch
from earley.parsing.words.tokens import Sentence
from earley.strategies.base import NOTHING_FOUND, Parse
from earley.strategies.by_engine import EngineStrategy
from fstruct import LimitError

_FEW_STEPS = 10_000
"""After a search of at most so many steps, the forest takes about a tenth of a second or less."""
_searches: WeakKeyDictionary[Engine, BestSearch | None] = WeakKeyDictionary()
"""Like its tables, the search for the grammar of an engine is made only once."""


class ViterbiStrategy(EngineStrategy):
    """Finds the best derivation without a forest. Where it cannot, it builds the forest."""

    def parse(self, sentence: Sentence) -> Parse:
        search = self._search()
        if search and search.suits(sentence.matches, self.grammar):
            with suppress(LimitError):  # the forest may still stay within the limits
                best = search.best(sentence.matches, self.grammar, self.limits)
                if best is None:
                    return NOTHING_FOUND
                return Parse(None, best.derivation, is_quick_to_count=best.steps <= _FEW_STEPS)
        return super().parse(sentence)

    def _search(self) -> BestSearch | None:
        assert isinstance(self.engine, ChartEngine)
        engine = self.engine.base or self.engine
        if engine not in _searches:
            _searches[engine] = BestSearch.of(engine.grammar)
        return _searches[engine]
