"""`Parser`: the way in for programs."""

import threading
from collections.abc import Sequence

from earley.chart.recognizer import Chart
from earley.chart.tables import Tables
from earley.forest.counting import count_readings
from earley.result import Result
from earley.sentence import Sentence, spellings
from fstruct import FStruct, LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar
from grammar.memory import collector_paused

_LARGEST_TABLES = 1_000_000


class Parser:
    """Parses sentences with one grammar. It gets faster as it goes, and threads may share it."""

    def __init__(
        self,
        grammar: Grammar,
        *,
        start: str | FStruct | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        """`start` replaces the grammar's start category: `"NP"`, or `"NP[CASE=nom]"`."""
        if not isinstance(grammar, Grammar):
            kind = type(grammar).__name__
            raise TypeError(f"expected a Grammar, not {kind}; use Grammar.load or from_string")
        self.grammar = grammar if start is None else grammar.with_start(start)
        self.limits = limits
        self._lock = threading.Lock()
        with collector_paused():
            self._tables = Tables(self.grammar, limits)

    def parse(self, sentence: str | Sequence[str], *, exact: bool = False) -> Result:
        """The readings of `sentence`. Raises `LimitError`, but nothing for an unknown word.

        A string is taken as people type it. With `exact` it is only split at white space, and
        a list of tokens is always taken as it is.
        """
        results = []
        for spelling in spellings(sentence, self.grammar, exact):
            results.append(self._parse(spelling))
            if results[-1]:
                return results[-1]
        return results[0]

    def _parse(self, sentence: Sentence) -> Result:
        grammar, limits = self.grammar, self.limits
        if len(sentence.tokens) > limits.max_sentence_length:
            reason = f"the sentence has more than {limits.max_sentence_length} tokens"
            raise LimitError("max_sentence_length", reason)
        if sentence.unknown:
            return Result(grammar, limits, sentence, [], 0)
        with self._lock, collector_paused():
            if self._tables.size > _LARGEST_TABLES:
                self._tables = Tables(grammar, limits)
            chart = Chart(self._tables, sentence.matches)
            roots = chart.roots
            count = count_readings(roots, chart.build_skipped, grammar.rules, limits)
            del chart  # before the collector wakes up to it
        return Result(grammar, limits, sentence, roots, count)
