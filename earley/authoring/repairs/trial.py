"""A `Trial` parses the suite with one grammar, within a `RepairBudget` for the whole search."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from earley.authoring.suites import is_met
from earley.parser import Parser
from earley.parsing.chart.engine import ChartEngine
from earley.result import Result
from fstruct import LimitError, Limits
from fstruct.limits import Budget
from grammar import Case, Grammar

_SEARCHES = 10  # the budget is that of so many searches of `why`

# All work is counted in steps of the parser, by the time that it takes.
_STEPS_PER_RULE = 15  # for setting up a trial
_STEPS_PER_PARSE = 150
_STEPS_PER_TABLE_ENTRY = 25


class RepairBudget(Budget):
    """The steps of one search. `progress` is told which share of them is used, from 0 to 1."""

    def __init__(self, limits: Limits, progress: Callable[[float], None] | None) -> None:
        self._whole = limits.max_search_steps * _SEARCHES
        super().__init__(self._whole, lambda: LimitError("max_search_steps", "no repair was found"))
        self._progress = progress
        self.was_cut = False
        """Whether some part of the search was stopped early."""

    def steps_in(self, share: float) -> int:
        return int(share * self._whole)

    def spend(self, steps: int = 1) -> None:
        if self._progress:
            self._progress(min(1, (self.used + steps) / self._whole))
        super().spend(steps)

    def shorten(self, share: float) -> int:
        """Allow at most `share` of the whole from here on. Return the number of steps taken off."""
        taken = max(0, self.left - self.steps_in(share))
        self.total -= taken
        self.left -= taken
        return taken

    def renew(self, share: float) -> None:
        """Allow exactly `share` of the whole from here on, even if all was used up."""
        self.total = self.used + self.steps_in(share)
        self.left = self.steps_in(share)

    @contextmanager
    def part(self, share: float) -> Iterator[None]:
        """Leave the block, without an error, when it has used `share` of the whole."""
        taken = self.shorten(share)
        try:
            yield
        except LimitError:
            if self.left >= 0:  # some other limit
                raise
            self.was_cut = True
        finally:
            self.total += taken
            self.left += taken


class Trial:
    """A parser for one version. It raises `LimitError` only when `budget` is used up."""

    def __init__(
        self, grammar: Grammar, exact: bool, limits: Limits, budget: Budget | None = None
    ) -> None:
        self.grammar = grammar
        self.exact = exact
        self.limits = limits
        self.parser = Parser(grammar, lexicon=False, limits=limits)
        assert isinstance(self.parser.pipeline.engine, ChartEngine)
        self.engine = self.parser.pipeline.engine
        self._budget = budget
        self._table_size = 0
        self._spend(_STEPS_PER_RULE * len(grammar.rules))

    def parse(self, case: Case) -> Result | None:
        return self.parse_sentence(case.sentence)

    def parse_sentence(self, sentence: str) -> Result | None:
        """Return the result for `sentence`, or None if it hits a limit."""
        steps = _STEPS_PER_PARSE
        try:
            result = self.parser.parse(sentence, exact=self.exact)
            _ = result.count  # with probabilities, only this builds the forest
        except LimitError:
            result = None
            steps += self.limits.max_chart_size // 2
        new_entries = max(0, self.engine.size - self._table_size)
        self._table_size = self.engine.size
        self._spend(steps + _STEPS_PER_TABLE_ENTRY * new_entries)
        return result

    def passes(self, case: Case) -> bool:
        result = self.parse(case)
        try:
            return result is not None and is_met(case, result, self.limits)
        except LimitError:
            return False

    def _spend(self, steps: int) -> None:
        if self._budget:
            self._budget.spend(steps)
