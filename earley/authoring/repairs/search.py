"""The search for repairs: the cheapest proposals first, and one mistake after another.

A proposal that mends only some of the sentences leads to a further version of the grammar, in
which the search goes on. Only the few best of those are followed (beam search).
"""

import heapq
import math
import shlex
from bisect import insort
from collections.abc import Callable, Iterable, Iterator
from itertools import count, pairwise
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from earley.authoring.repairs import costs
from earley.authoring.repairs.alike_words import alike_words
from earley.authoring.repairs.data import Reason, RepairReport
from earley.authoring.repairs.proposers import (
    features,
    learnt_features,
    new_entries,
    new_rules,
    symbols,
    terms,
)
from earley.authoring.repairs.verdicts import Attempt, Judge
from earley.authoring.repairs.version import (
    MOST_FAILURES,
    LearntProposal,
    Proposal,
    RepairBudget,
    Trial,
    Version,
)
from earley.authoring.suites import cases_of
from fstruct import EarleyError, Limits, Problem, ReadError
from fstruct.limits import DEFAULT_LIMITS
from fstruct.support.garbage_collection import collector_paused
from grammar import Case, Grammar
from grammar.grammar import require_untyped
from grammar.notation.editing.changes import Texts, changed, line_before
from grammar.notation.editing.grammar_text import Preview

_Proposer: TypeAlias = Callable[[Version], Iterable[Proposal | LearntProposal]]

_PROPOSERS: list[tuple[float, _Proposer]] = [
    (0, features.proposals),
    (0, symbols.proposals),
    (0, terms.proposals),
    (4, new_entries.proposals),
    (5, symbols.other_marks),
    (5, learnt_features.known_features),
    (7, new_rules.proposals),
    (8, lambda version: features.proposals(version, further=1)),
    (9, learnt_features.new_features),
    (11, symbols.other_categories),
]
"""Each is asked only when the search reaches that cost. Few of its proposals are cheaper."""

_BEAM_WIDTHS = [3, 2, 1, 0]  # how many versions are followed after one, two, three and four edits
_STEPS_PER_CHARACTER = 0.3  # the work of reading a changed text

# Shares of the budget.
_SHARE_PER_PROPOSER = 0.2  # for making the proposals of one proposer
_SHARE_PER_VERSION = 0.3  # for one version, once an edit of it has helped in part
_SHARE_AFTER_FIRST_REPAIR = 0.25  # for looking for better repairs


def repair(
    grammar: Grammar,
    suite: str | PathLike[str] | Iterable[str] | Iterable[Case],
    *,
    limit: int = 3,
    exact: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    progress: Callable[[float], None] | None = None,
    encoding: str | None = None,
    partial: bool = False,
) -> RepairReport:
    """Find at most `limit` small edits of `grammar` after which `suite` passes, best first.

    `suite` is a file, or a list of its lines. `progress` is told which share of the budget is used.
    `encoding` is for a suite file that is not UTF-8. With `partial`, the repairs that mend all
    failures are followed by those that mend the most.
    Nothing is written: see `Repair.apply`. Raises `ReadError`.
    """
    require_untyped(grammar, "repair")
    if limit < 1:
        raise ValueError(f"limit must be at least 1, not {limit}")
    if not grammar.texts:
        grammar = Grammar.from_string(str(grammar), limits=limits)
    cases = cases_of(suite, grammar, limits, encoding)
    trial = Trial(grammar, exact, limits)
    failing = [case for case in cases if not trial.passes(case)]
    if not failing:
        return RepairReport([], cases, [])
    _refuse_dialect(grammar)

    budget = RepairBudget(limits, progress)
    original = Version(trial, cases, failing, budget, False)
    search = _RepairSearch(original, limit)
    with budget.part(1):
        search.run(original)
        if not search.finished:
            # Two mistakes can hide each other. Then mending the first makes a good sentence fail.
            search.run(Version(trial, cases, failing, budget, True))
    attempts = search.finished + (search.unfinished() if partial else [])
    repairs, questions = Judge(original).repairs(attempts, limit)
    is_mended = bool(repairs) and not repairs[0].remaining
    alike = [] if is_mended else alike_words(grammar, cases, failing, exact)
    return RepairReport(repairs, cases, failing, alike, budget.was_cut and not is_mended, questions)


def _refuse_dialect(grammar: Grammar) -> None:
    if dialect := grammar.dialect:
        file = next(iter(grammar.texts))
        ending = ".pcfg" if grammar.costs else ".cfg"
        command = ["earley", "transform", file, "backbone", "--output", Path(file).stem + ending]
        how = shlex.join(command) if grammar.files else "Grammar.from_string(str(grammar))"
        message = f'repair edits only rules with "->", and this grammar is in {dialect} form'
        raise ReadError([Problem(file, 0, 0, message, f"convert it first: {how}")])


def _estimate(attempt: Attempt) -> float:
    """Return what the whole repair may cost in the end."""
    return attempt.cost + costs.PER_FAILURE * min(len(attempt.failing), MOST_FAILURES)


_Unfinished: TypeAlias = list[tuple[Attempt, Version]]
"""Attempts with which the suite still fails, each with the version before its last edit."""


class _RepairSearch:
    def __init__(self, original: Version, limit: int) -> None:
        self._trial = original.trial
        self._cases = list(original.cases)
        self._failures = len(original.failing)
        self._limit = limit
        self._budget = original.budget
        self._helpful: list[Attempt] = []
        self.finished: list[Attempt] = []
        """The attempts with which the suite passes, cheapest first."""

    def unfinished(self) -> list[Attempt]:
        """Return the attempts that mend a part of the suite and break nothing, the best first."""
        return sorted(self._helpful, key=lambda each: (len(each.failing), each.cost))

    def run(self, version: Version) -> None:
        """Add to `finished`. Only the first edit may break a sentence. Raises `LimitError`."""
        grammar, cases, budget = self._trial.grammar, self._cases, self._budget
        self._seen = {tuple(grammar.texts.values())}
        start = Attempt(0, grammar.texts, (), tuple(version.failing))
        unfinished = self._expand(start, version, is_last_edit=False)
        for width, next_width in pairwise(_BEAM_WIDTHS):
            beam = self._most_promising(unfinished, width)
            unfinished = []
            for attempt, before in beam:
                trial = before.trial_of(grammar.with_texts(attempt.texts))
                version = Version(trial, cases, attempt.failing, budget, False)
                unfinished += self._expand(attempt, version, is_last_edit=next_width == 0)

    def _expand(self, attempt: Attempt, version: Version, is_last_edit: bool) -> _Unfinished:
        """Try the proposals for `attempt`. Keep those that finish it; return those that help."""
        unfinished: _Unfinished = []
        enough = self._budget.used + self._budget.steps_in(_SHARE_PER_VERSION)
        for proposal in self._cheapest_first(version, attempt.cost):
            if longer := self._tried(attempt, version, proposal):
                # The whole suite is parsed only when no known failure is left.
                failing = longer.failing or self._broken(longer, version, first_only=True)
                if failing:
                    unfinished.append((longer, version))
                    if 0 < len(longer.failing) < self._failures:
                        self._helpful.append(longer)
                elif failing is not None:
                    insort(self.finished, longer, key=lambda each: each.cost)
                    self._budget.shorten(_SHARE_AFTER_FIRST_REPAIR)
            if unfinished and self._budget.used > enough and not is_last_edit:
                self._budget.was_cut = True
                break
        return unfinished

    def _cheapest_first(
        self, version: Version, cost_so_far: float
    ) -> Iterator[Proposal | LearntProposal]:
        """Yield the proposals for `version`, as long as they are of interest."""
        proposers = _PROPOSERS
        if version.may_break_passing_sentences:
            proposers = [(0, features.proposals)]
        order = count()  # decides between equal costs
        heap: list[tuple[float, int, Proposal | LearntProposal | _Proposer]]
        heap = sorted((cost, next(order), proposer) for cost, proposer in proposers)
        while heap:
            cost, _, cheapest = heapq.heappop(heap)
            if cost_so_far + _never_free(cost) >= self._bound():
                return
            if isinstance(cheapest, Proposal | LearntProposal):
                yield cheapest
                continue
            with collector_paused(), self._budget.part(_SHARE_PER_PROPOSER):
                for proposal in cheapest(version):
                    heapq.heappush(heap, (proposal.cost + proposal.delay, next(order), proposal))
            self._budget.spend(0)  # ends the search if the whole budget is used up

    def _bound(self) -> float:
        """Return the cost from which on a further repair is of no interest."""
        if not self.finished:
            return math.inf
        bound = self.finished[0].cost + costs.MARGIN
        enough = 2 * self._limit  # some will turn out to accept the same sentences as others
        if len(self.finished) > enough:
            return min(bound, self.finished[enough].cost)
        return bound

    def _tried(
        self, attempt: Attempt, version: Version, proposal: Proposal | LearntProposal
    ) -> Attempt | None:
        """Return `attempt` with one more edit, or None if that is not new or does not help."""
        texts = changed(attempt.texts, proposal.changes)
        if tuple(texts.values()) in self._seen:
            return None
        self._seen.add(tuple(texts.values()))
        trial = self._trial_of(texts, version, version.preview_for_failures)
        if trial is None:
            return None
        failing = tuple(case for case in version.failing if not trial.passes(case))
        if len(failing) == len(version.failing) and not proposal.helps_in_part:
            return None
        reasons = [self._in_original(reason, attempt.texts) for reason in proposal.reasons]
        cost = attempt.cost + _never_free(proposal.cost)
        return Attempt(
            cost, texts, (*attempt.reasons, *reasons), failing, attempt.rivals + proposal.rivals
        )

    def _trial_of(self, texts: Texts, before: Version, preview: Preview) -> Trial | None:
        """Return a trial of the changed `texts`, or None if they do not load."""
        self._budget.spend(int(_STEPS_PER_CHARACTER * sum(map(len, texts.values()))))
        try:
            grammar = preview.of(texts)
        except EarleyError:
            return None
        return None if grammar is None else before.trial_of(grammar)

    def _in_original(self, reason: Reason, texts: Texts) -> Reason:
        """Return `reason`, whose line is one of `texts`, with the line of the user's file."""
        original = self._trial.grammar.texts
        return reason._replace(line=line_before(original, texts, reason.file, reason.line))

    def _broken(self, attempt: Attempt, before: Version, first_only: bool) -> list[Case] | None:
        """Return the lines that pass with `before` but not with `attempt`, or None to reject it.

        A starred line may have passed only because of a second mistake. But a good sentence that
        fails rejects the attempt, unless the search may break passing sentences.
        """
        trial = self._trial_of(attempt.texts, before, before.preview_for_suite)
        if trial is None:
            return None
        known = set(before.failing)
        broken = []
        for case in list(self._cases):
            if case not in known and not trial.passes(case):
                self._cases.remove(case)
                self._cases.insert(0, case)  # it is likely to fail with the next edit too
                if case.readings != 0 and not before.may_break_passing_sentences:
                    return None
                broken.append(case)
                if first_only:
                    break
        return broken

    def _most_promising(self, unfinished: _Unfinished, width: int) -> _Unfinished:
        """Return the `width` best attempts, each with all the lines of the suite that it fails."""
        best_cost = self.finished[0].cost if self.finished else math.inf
        checked: list[tuple[float, Attempt, Version]] = []
        for attempt, before in sorted(unfinished, key=lambda pair: _estimate(pair[0])):
            if len(checked) >= width and _estimate(attempt) >= checked[width - 1][0]:
                break
            if attempt.cost + costs.USUAL_EDIT >= best_cost:
                continue
            broken = self._broken(attempt, before, first_only=False)
            if broken is not None:
                attempt = attempt._replace(failing=(*attempt.failing, *broken))
                estimate = _estimate(attempt) + (costs.IF_NEW_FAILURE if broken else 0)
                insort(checked, (estimate, attempt, before), key=lambda each: each[0])
        return [(attempt, before) for _, attempt, before in checked[:width]]


def _never_free(cost: float) -> float:
    """Return `cost`, but bend a low one towards `LEAST_EDIT`. The order of costs is kept."""
    shortfall = 2 * costs.LEAST_EDIT - cost
    if shortfall < 0:
        return cost
    return costs.LEAST_EDIT + costs.LEAST_EDIT / (1 + shortfall / 4)
