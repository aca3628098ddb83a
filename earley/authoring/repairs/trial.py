"""Parses the suite with one version of the grammar, within a budget for the whole search."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from earley.authoring.suites.expectations import is_met
from earley.parser import Parser
from earley.result import Result
from fstruct import LimitError, Limits
from grammar import Case, Grammar

_SEARCHES = 10
"""The budget is that of so many searches of `why`."""
_COST_PER_RULE, _COST_PER_PARSE, _COST_PER_TABLE_ENTRY = 15, 150, 25
"""In steps of the parser, by the time that they take."""
_SMALLEST_CHART, _CHART_PER_RULE, _DEEPEST = 100_000, 1000, 60
"""An edit may make a category grow without end. These limits stop such a version early."""


class BudgetError(Exception):
    """The search has used up its budget."""


class TrialBudget:
    """`progress` is told which share of it is used, from 0 to 1."""

    def __init__(self, limits: Limits, progress: Callable[[float], None] | None) -> None:
        self.total = limits.max_search_steps * _SEARCHES
        self._progress = progress
        self._ends = [self.total]
        self.used = 0
        self.was_cut = False
        """Whether some part of the search was stopped early."""

    def spend(self, steps: int) -> None:
        """Raises `BudgetError`."""
        self.used += steps
        if self._progress:
            self._progress(min(1, self.used / self.total))
        if self.used > min(self._ends):
            raise BudgetError

    @contextmanager
    def part(self, share: float) -> Iterator[None]:
        """Leave the block when it has used `share` of the budget. The search then goes on."""
        self._ends.append(self.used + int(share * self.total))
        try:
            yield
        except BudgetError:
            self.was_cut = True
            if self.used > min(self._ends[:-1]):
                raise
        finally:
            self._ends.pop()

    def end_after(self, share: float) -> None:
        """Allow only `share` of the budget from now on."""
        self._ends[0] = min(self._ends[0], self.used + int(share * self.total))


def cautious(limits: Limits, grammar: Grammar) -> Limits:
    """Return `limits`, lowered to what a sound version of `grammar` should need."""
    phrasal = sum(map(len, grammar.phrasal_rules.values()))
    return replace(
        limits,
        max_chart_size=min(limits.max_chart_size, _SMALLEST_CHART + _CHART_PER_RULE * phrasal),
        max_structure_depth=min(limits.max_structure_depth, _DEEPEST),
    )


class Trial:
    """A parser for one version. Without a `budget`, its work is not counted."""

    def __init__(
        self, grammar: Grammar, exact: bool, limits: Limits, budget: TrialBudget | None
    ) -> None:
        self.parser = Parser(grammar, lexicon=False, limits=limits)
        self.exact = exact
        self._budget = budget
        self._table_size = 0
        self._spend(_COST_PER_RULE * len(grammar.rules))

    def parse(self, case: Case) -> Result | None:
        """Return the result for the sentence of `case`, or None if it hits a limit."""
        try:
            result = self.parser.parse(case.sentence, exact=self.exact)
            _ = result.count  # with probabilities, only this builds the forest
            return result
        except LimitError:
            self._spend(self.parser.limits.max_chart_size // 2)
            return None
        finally:
            before, self._table_size = self._table_size, self.parser._engine.size
            self._spend(_COST_PER_PARSE + _COST_PER_TABLE_ENTRY * max(0, self._table_size - before))

    def passes(self, case: Case) -> bool:
        result = self.parse(case)
        try:
            return result is not None and is_met(case, result, self.parser.limits)
        except LimitError:
            return False

    def _spend(self, steps: int) -> None:
        if self._budget:
            self._budget.spend(steps)
