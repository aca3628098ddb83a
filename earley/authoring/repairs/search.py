"""The search for repairs: the cheapest proposals first, and one mistake after another.

A proposal that mends only some of the sentences leads to a further version of the grammar, in
which the search goes on. Only the few best of those are followed (beam search).
"""

import heapq
import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, islice
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from earley.authoring.repairs.alike_words import alike_words
from earley.authoring.repairs.confirmation import confirmed_repairs
from earley.authoring.repairs.data import Reason, Repair, RepairReport
from earley.authoring.repairs.proposers import (
    features,
    marks,
    new_entries,
    new_rules,
    symbols,
    terms,
)
from earley.authoring.repairs.trial import BudgetError, Trial, TrialBudget
from earley.authoring.repairs.version import Proposal, Version
from earley.authoring.suites.running import cases_of
from fstruct import EarleyError, Limits, Problem, ReadError
from fstruct.limits import DEFAULT_LIMITS
from fstruct.support.garbage_collection import collector_paused
from grammar import Case, Grammar
from grammar.grammar import require_untyped
from grammar.notation.editing.changes import Texts, changed, line_before

_PROPOSERS: list[tuple[float, Callable[[Version], Iterable[Proposal]]]] = [
    (0, features.proposals),
    (0, symbols.proposals),
    (0, terms.proposals),
    (new_entries.UNKNOWN_WORD - 2, new_entries.proposals),
    (marks.OTHER_MARK, marks.proposals),
    (6, features.chains),
    (new_rules.NEW_RULE - 2, new_rules.proposals),
    (8, partial(features.proposals, further=1)),
    (11, symbols.other_categories),
]
"""Each is asked only when the search reaches that cost. Few of its proposals are cheaper."""
_WIDTHS = [3, 2, 1]
"""How many versions are followed after one, two and three edits."""
_MARGIN = 5.0
"""A repair that costs this much more than the best one is not looked for."""
_LEAST_COST, _USUAL_COST, _PER_FAILURE, _PER_NEW_FAILURE = 1.0, 5.0, 4.0, 3.0
_DOUBTFUL = 11.0
"""With edits as unlikely as this, a missing feature is the better guess."""
_COST_PER_CHARACTER = 0.3
_PER_PROPOSER, _PER_VERSION, _AFTER_THE_FIRST = 0.2, 0.3, 0.25
"""Shares of the budget: for one proposer, for one version where an edit helps in part, and for
looking further when there is a repair."""


def repair(
    grammar: Grammar,
    suite: str | PathLike[str] | Iterable[str] | Iterable[Case],
    *,
    limit: int = 3,
    exact: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    progress: Callable[[float], None] | None = None,
    encoding: str | None = None,
) -> RepairReport:
    """Find at most `limit` small edits of `grammar` after which `suite` passes, best first.

    `suite` is a file, or a list of its lines. `progress` is told which share of the budget is used.
    `encoding` is for a suite file that is not UTF-8.
    Nothing is written: see `Repair.apply`. Raises `ReadError`.
    """
    require_untyped(grammar, "repair")
    if limit < 1:
        raise ValueError(f"limit must be at least 1, not {limit}")
    if not grammar.texts:
        grammar = Grammar.from_string(str(grammar), limits=limits)
    cases = cases_of(suite, grammar, limits, encoding)
    trial = Trial(grammar, exact, limits, None)
    failing = [case for case in cases if not trial.passes(case)]
    if not failing:
        return RepairReport([], cases, [])
    _refuse_dialect(grammar)
    budget = TrialBudget(limits, progress)
    search = _RepairSearch(trial, cases, limit, budget)
    with suppress(BudgetError), budget.part(1):
        search.run(failing, is_bold=False)
        if not search.has_repair:
            search.run(failing, is_bold=True)
    repairs = search.best_repairs()
    gave_up = budget.was_cut and not repairs
    is_doubtful = not repairs or search.cost_per_edit() >= _DOUBTFUL
    alike = alike_words(grammar, cases, failing, exact) if is_doubtful else []
    return RepairReport(repairs, cases, failing, alike, gave_up)


def _refuse_dialect(grammar: Grammar) -> None:
    if grammar.dialect:
        file = next(iter(grammar.texts))
        ending = ".pcfg" if grammar.costs else ".cfg"
        command = ["earley", "transform", file, "backbone", "--output", Path(file).stem + ending]
        way = shlex.join(command) if grammar.files else "Grammar.from_string(str(grammar))"
        message = (
            f'repair edits only rules with "->", and this grammar is in {grammar.dialect} form'
        )
        raise ReadError([Problem(file, 0, 0, message, f"convert it first: {way}")])


class _Attempt(NamedTuple):
    """The texts after some proposals, and the lines of the suite that are known to fail."""

    cost: float
    texts: Texts
    reasons: tuple[Reason, ...]
    failing: tuple[Case, ...]
    before: Version | None


class _RepairSearch:
    def __init__(
        self, trial: Trial, cases: Sequence[Case], limit: int, budget: TrialBudget
    ) -> None:
        self._trial, self._cases, self._limit, self._budget = trial, list(cases), limit, budget
        self._grammar = trial.parser.grammar
        self._complete: list[_Attempt] = []

    @property
    def has_repair(self) -> bool:
        return bool(self._complete)

    def run(self, failing: Sequence[Case], is_bold: bool) -> None:
        """Raises `BudgetError`.

        Two mistakes can hide each other. So a bold search also goes on from an edit of features
        after which a good sentence fails.
        """
        self._is_bold = is_bold
        self._seen = {tuple(self._grammar.texts.values())}
        beam = [_Attempt(0, self._grammar.texts, (), tuple(failing), None)]
        for width in [*_WIDTHS, 0]:
            partly_right: list[_Attempt] = []
            for attempt in beam:
                start = self._budget.used
                for found in self._expand(attempt):
                    partly_right += [found] if found else []
                    has_had_enough = self._budget.used - start > _PER_VERSION * self._budget.total
                    if partly_right and has_had_enough and width:
                        self._budget.was_cut = True
                        break
            beam = self._most_promising(partly_right, width)

    def _bound(self) -> float:
        """Return the cost from which on a further repair is of no interest."""
        costs = sorted(attempt.cost for attempt in self._complete)
        enough = costs[2 * self._limit :][:1]
        return min([cost + _MARGIN for cost in costs[:1]] + enough, default=float("inf"))

    def _expand(self, attempt: _Attempt) -> Iterator[_Attempt | None]:
        """Try the proposals for `attempt`, and keep those that pass.

        Yield an attempt for each that only helps, and None before each proposal.
        """
        trial = self._trial
        if attempt.before:
            trial = attempt.before.trial_of(self._grammar.with_texts(attempt.texts))
        version = Version(trial, self._cases, attempt.failing, self._budget)
        version.is_bold = self._is_bold and not attempt.before
        for proposal in self._in_order(version, attempt.cost):
            yield None
            texts = changed(attempt.texts, proposal.changes)
            if (key := tuple(texts.values())) in self._seen:
                continue
            self._seen.add(key)
            failing = self._still_failing(version, texts)
            if failing is None or (
                len(failing) == len(version.failing) and not proposal.helps_in_part
            ):
                continue
            cost = attempt.cost + _softened(proposal.cost)
            reason = self._located(proposal, attempt.texts)
            found = _Attempt(cost, texts, (*attempt.reasons, reason), failing, version)
            if failing or (broken := self._newly_failing(found, first_only=True)):
                yield found
            elif broken is not None:
                self._complete.append(found)
                self._budget.end_after(_AFTER_THE_FIRST)

    def _located(self, proposal: Proposal, texts: Texts) -> Reason:
        """Return the reason, with the line that its first change has in the user's file."""
        file, span, text = min(proposal.changes)
        line = span.line + 1 if text.startswith("\n") else span.line
        line = line_before(self._grammar.texts, texts, file, line)
        return Reason(file, line, re.sub("^the ", "The ", proposal.reason), proposal.hint)

    def _in_order(self, version: Version, spent: float) -> Iterator[Proposal]:
        """Yield the proposals for `version`, cheapest first, as long as they are of interest."""
        order = count()
        heap: list[tuple[float, int, Proposal | Callable[[Version], Iterable[Proposal]]]] = [
            (cost, next(order), proposer)
            for cost, proposer in _PROPOSERS[: 1 if version.is_bold else None]
        ]
        heapq.heapify(heap)
        while heap and spent + _softened(heap[0][0]) < self._bound():
            _, _, next_up = heapq.heappop(heap)
            if isinstance(next_up, Proposal):
                yield next_up
                continue
            with collector_paused(), self._budget.part(_PER_PROPOSER):
                for proposal in next_up(version):
                    heapq.heappush(heap, (proposal.cost + proposal.delay, next(order), proposal))

    def _previewed(self, version: Version, texts: Texts, whole_suite: bool) -> Trial | None:
        self._budget.spend(int(_COST_PER_CHARACTER * sum(map(len, texts.values()))))
        try:
            grammar = (version.preview if whole_suite else version.quick_preview).of(texts)
        except EarleyError:
            return None
        return None if grammar is None else version.trial_of(grammar)

    def _still_failing(self, version: Version, texts: Texts) -> tuple[Case, ...] | None:
        trial = self._previewed(version, texts, whole_suite=False)
        return (
            None
            if trial is None
            else tuple(case for case in version.failing if not trial.passes(case))
        )

    def _newly_failing(self, attempt: _Attempt, first_only: bool = False) -> list[Case] | None:
        """Return the starred lines that have passed before and fail now.

        A second mistake may have hidden them. If a good sentence fails now, return None, unless
        the search is bold.
        """
        assert attempt.before is not None
        trial = self._previewed(attempt.before, attempt.texts, whole_suite=True)
        known, broken = set(attempt.before.failing), []
        for case in list(self._cases) if trial else ():
            if trial and case not in known and not trial.passes(case):
                self._cases.insert(
                    0, self._cases.pop(self._cases.index(case))
                )  # likely to fail again
                if case.readings != 0 and not attempt.before.is_bold:
                    return None
                broken.append(case)
                if first_only:
                    break
        return broken if trial else None

    def _most_promising(self, attempts: list[_Attempt], width: int) -> list[_Attempt]:
        def promise(attempt: _Attempt) -> float:
            return attempt.cost + _PER_FAILURE * min(len(attempt.failing), 8)

        best = min((attempt.cost for attempt in self._complete), default=float("inf"))
        checked: list[tuple[float, _Attempt]] = []
        for attempt in sorted(attempts, key=promise) if width else ():
            if (
                len(checked) >= width
                and promise(attempt) >= sorted(p for p, _ in checked)[width - 1]
            ):
                break
            if (
                attempt.cost + _USUAL_COST < best
                and (broken := self._newly_failing(attempt)) is not None
            ):
                whole = attempt._replace(failing=(*attempt.failing, *broken))
                checked.append((promise(whole) + _PER_NEW_FAILURE * bool(broken), whole))
        return [attempt for _, attempt in sorted(checked, key=lambda pair: pair[0])[:width]]

    def cost_per_edit(self) -> float:
        """Return what an edit costs on average, in the best repair."""
        best = min(self._complete, key=lambda attempt: attempt.cost)
        return best.cost / len(best.reasons)

    def best_repairs(self) -> list[Repair]:
        passing = sorted(self._complete, key=lambda attempt: attempt.cost)
        found = ((attempt.texts, attempt.reasons) for attempt in passing)
        return list(islice(confirmed_repairs(found, self._trial, self._cases), self._limit))


def _softened(cost: float) -> float:
    """Keep the order of costs, but let no edit cost nothing: fewer edits are better."""
    return (
        cost
        if cost > 2 * _LEAST_COST
        else _LEAST_COST + _LEAST_COST / (1 + (2 * _LEAST_COST - cost) / 4)
    )
