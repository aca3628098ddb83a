"""The search for repairs: the cheapest proposals first, and one mistake after another.

A proposal that mends only some of the sentences leads to a further version of the grammar, in
which the search goes on. Only the few best of those are followed (beam search).
"""

import heapq
import math
from bisect import insort
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import count
from typing import NamedTuple, TypeAlias

from earley.authoring.repairs import costs
from earley.authoring.repairs.data import Reason
from earley.authoring.repairs.harm import Health
from earley.authoring.repairs.proposers import (
    daughters,
    features,
    gaps,
    learnt_features,
    new_entries,
    new_rules,
    symbols,
    terms,
)
from earley.authoring.repairs.verdicts import Attempt
from earley.authoring.repairs.version import (
    MOST_FAILURES,
    LearntProposal,
    Proposal,
    Version,
)
from fstruct import LimitError, ReadError
from fstruct.support.garbage_collection import collector_paused
from grammar import Case, Rule
from grammar.notation.editing.changes import Texts, changed, line_before

_Proposer: TypeAlias = Callable[[Version], Iterable[Proposal | LearntProposal]]

_Table: TypeAlias = list[tuple[float, _Proposer]]
"""Each proposer is asked only when the search reaches its cost. Few proposals are cheaper."""

_PROPOSERS: _Table = [
    (0, features.proposals),
    (0, symbols.proposals),
    (0, symbols.removals),
    (0, terms.proposals),
    (4, new_entries.proposals),
    (5, symbols.other_marks),
    (6, gaps.proposals),
    (7, daughters.proposals),
    (8, new_rules.proposals),
    (8, lambda version: features.proposals(version, further=1)),
    (9, symbols.other_categories),
]
_LEARNERS: _Table = [
    (5, learnt_features.known_features),
    (9, learnt_features.new_features),
]
"""A feature only takes sentences away. So these wait until all good sentences parse."""
_BREAKING: _Table = [
    (0, features.proposals),
    (0, symbols.removals),
]
"""For a first edit that may make good sentences fail."""

_BEAM_WIDTHS = [3, 2, 1]  # how many versions are followed after one, two and three edits
_MOST_FINISHED = 8  # so many repairs are enough to show the rivals of the first
_MOST_LOST_NAMED = 5  # of the words or rules that a deletion leaves without a use
_MOST_PARTIAL_TRIED = 40  # of the attempts that mend only a part of the suite

# Shares of the budget.
_SHARE_PER_PROPOSER = 0.2  # for making the proposals of one proposer
_SHARE_PER_VERSION = 0.3  # for one version, once an edit of it has helped in part
_SHARE_AFTER_FIRST_REPAIR = 0.25  # for looking for better repairs
_SHARE_FOR_PARTIAL = 0.1  # for testing the attempts that mend only a part


def _estimate(attempt: Attempt) -> float:
    """Return what the whole repair may cost in the end."""
    good = sum(case.readings != 0 for case in attempt.failing)
    cost = attempt.cost + costs.PER_FAILURE * min(len(attempt.failing), MOST_FAILURES)
    return cost + costs.IF_GOOD_SENTENCE * min(good, MOST_FAILURES)


class _Step(NamedTuple):
    """An attempt, with its last proposal and the version before that."""

    attempt: Attempt
    proposal: Proposal | LearntProposal
    before: Version

    @property
    def puts_off_good_sentences(self) -> bool:
        """Whether good sentences fail, and this step mends only starred ones."""
        good = {case for case in self.before.failing if case.readings != 0}
        mended = set(self.before.failing) - set(self.attempt.failing)
        return bool(good and mended) and mended.isdisjoint(good)

    @property
    def only_adds(self) -> bool:
        spans = (change.span for change in self.proposal.changes)
        return all((span.line, span.column) == (span.end_line, span.end_column) for span in spans)


class RepairSearch:
    def __init__(self, original: Version, limit: int) -> None:
        self._original = original
        self._trial = original.trial
        self._cases = list(original.cases)
        self._limit = limit
        self._budget = original.budget
        self._helpful: list[_Step] = []
        self._deletions: list[Attempt] = []
        self._last_resorts: list[Attempt] = []
        self.finished: list[Attempt] = []
        """The harmless attempts with which the suite passes, cheapest first."""

    def whole_repairs(self) -> list[Attempt]:
        """Return `finished`. To delete a rule that no good sentence needs stays a near rival."""
        most = self.least_cost() + costs.UNTESTED_RULE
        attempts = [
            each._replace(cost=min(each.cost, most)) if each in self._deletions else each
            for each in self.finished
        ]
        return sorted(attempts, key=lambda each: each.cost) or self._last_resorts[:1]

    def unfinished(self) -> list[Attempt]:
        """Return the attempts that mend the most lines and break nothing, the best first."""
        known = set(self._original.failing)
        steps = [step for step in self._helpful if set(step.attempt.failing) < known]
        steps.sort(key=lambda step: (len(step.attempt.failing), step.attempt.cost))
        found: list[Attempt] = []
        self._budget.renew(_SHARE_FOR_PARTIAL)
        with suppress(LimitError):
            for step in steps[:_MOST_PARTIAL_TRIED]:
                if self._broken(step, first_only=True) == [] and (attempt := self._harmless(step)):
                    found.append(attempt)
                if len(found) == 2 * self._limit:
                    break
        return found

    def run(self, version: Version) -> None:
        """Add to `finished`. Only the first edit may break a sentence. Raises `LimitError`."""
        grammar, cases, budget = self._trial.grammar, self._cases, self._budget
        self._seen = {tuple(grammar.texts.values())}
        self._breaks_first = version.may_break_passing_sentences
        start = Attempt(0, grammar.texts, (), tuple(version.failing))
        unfinished = self._expand(start, version, is_last_edit=False)
        # Each unknown word needs an edit of its own.
        widths = _BEAM_WIDTHS + [1] * len(version.unknown_words)
        for depth, width in enumerate(widths, 1):
            # The order of edits is free, so those for the good sentences come first.
            urgent = [step for step in unfinished if not step.puts_off_good_sentences]
            beam = self._most_promising(urgent, width) or self._most_promising(unfinished, width)
            unfinished = []
            for attempt, _, before in beam:
                trial = before.trial_of(grammar.with_texts(attempt.texts))
                version = Version(trial, cases, attempt.failing, budget, False)
                unfinished += self._expand(attempt, version, is_last_edit=depth == len(widths))

    def _expand(self, attempt: Attempt, version: Version, is_last_edit: bool) -> list[_Step]:
        """Try the proposals for `attempt`. Keep those that finish it; return those that help."""
        unfinished: list[_Step] = []
        enough = self._budget.used + self._budget.steps_in(_SHARE_PER_VERSION)
        for proposal in self._cheapest_first(version, attempt):
            if longer := self._tried(attempt, version, proposal):
                step = _Step(longer, proposal, version)
                if longer.failing:
                    unfinished.append(step)
                    self._helpful.append(step)
                # The whole suite is parsed only when no known failure is left.
                elif broken := self._broken(step, first_only=True):
                    unfinished.append(step)
                elif broken is not None and (harmless := self._harmless(step)):
                    insort(self.finished, harmless, key=lambda each: each.cost)
                    if proposal.deletes_rule and not attempt.reasons:
                        self._deletions.append(harmless)
                    self._budget.shorten(_SHARE_AFTER_FIRST_REPAIR)
            if unfinished and self._budget.used > enough and not is_last_edit:
                self._budget.was_cut = True
                break
        return unfinished

    def _proposers(self, version: Version, attempt: Attempt) -> _Table:
        has_good_failures = bool(version.failures_of("too few"))
        if version.may_break_passing_sentences:
            # If no edit lets the good sentences parse, a feature may still mend the others.
            return _BREAKING + _LEARNERS if has_good_failures and not self.finished else _BREAKING
        # After edits that only took sentences away, the learner would repeat its work.
        is_repeated = bool(attempt.reasons) and not self._original.failures_of("too few")
        if has_good_failures or (is_repeated and self.finished):
            return _PROPOSERS
        return _PROPOSERS + _LEARNERS

    def _cheapest_first(
        self, version: Version, attempt: Attempt
    ) -> Iterator[Proposal | LearntProposal]:
        """Yield the proposals for `version`, as long as they are of interest."""
        order = count()  # decides between equal costs
        heap: list[tuple[float, int, Proposal | LearntProposal | _Proposer]]
        heap = sorted((cost, next(order), each) for cost, each in self._proposers(version, attempt))
        while heap:
            cost, _, cheapest = heapq.heappop(heap)
            total = attempt.cost + _never_free(cost)
            if total >= self._bound():
                return
            needs_another = version.may_break_passing_sentences
            if needs_another and total + costs.LEAST_EDIT >= self.least_cost():
                return
            if isinstance(cheapest, Proposal | LearntProposal):
                yield cheapest
                continue
            version.bound = self.least_cost() + costs.MARGIN_FOR_PROPOSER - attempt.cost
            if cost < version.bound:
                with collector_paused(), self._budget.part(_SHARE_PER_PROPOSER):
                    for each in cheapest(version):
                        heapq.heappush(heap, (each.cost + each.delay, next(order), each))
                self._budget.spend(0)  # ends the search if the whole budget is used up

    def least_cost(self) -> float:
        return self.finished[0].cost if self.finished else math.inf

    def _bound(self) -> float:
        """Return the cost from which on a further repair is of no interest."""
        bound = self.least_cost() + costs.MARGIN
        # Some will turn out to accept the same sentences as others.
        enough = max(2 * self._limit, _MOST_FINISHED)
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
        trial = version.trial_after(texts, version.preview_for_failures)
        if trial is None:
            return None
        failing = tuple(case for case in version.failing if not trial.passes(case))
        if len(failing) == len(version.failing) and not proposal.helps_in_part:
            return None
        mended = next((case for case in version.failing if case not in failing), None)
        reasons = [
            self._in_original(reason, attempt.texts)._replace(mended=reason.mended or mended)
            for reason in proposal.reasons
        ]
        cost = attempt.cost + _never_free(proposal.cost)
        if isinstance(proposal, LearntProposal):
            cost += self._bonus_of_feature(version)
        return Attempt(
            cost, texts, (*attempt.reasons, *reasons), failing, attempt.rivals + proposal.rivals
        )

    def _bonus_of_feature(self, version: Version) -> float:
        is_overgeneral = not set(version.failing) <= set(self._original.failing)
        return costs.IF_FEATURE_COMPLETES_EDIT if is_overgeneral else 0

    def _in_original(self, reason: Reason, texts: Texts) -> Reason:
        """Return `reason`, whose line is one of `texts`, with the line of the user's file."""
        original = self._trial.grammar.texts
        return reason._replace(line=line_before(original, texts, reason.file, reason.line))

    def _harmless(self, step: _Step) -> Attempt | None:
        """Return the attempt of `step`, or None if its last edit harms the grammar.

        An edit that also cures a fault of the grammar becomes cheaper.
        """
        attempt, proposal, version = step
        before = version.shared(Health.of)
        try:
            after = Health.of(version, attempt.texts)
        except ReadError:
            return None
        if after.has_more_faults_than(before):
            return None
        if version.may_break_passing_sentences and self._broken(step, first_only=True):
            return attempt  # what it makes unusable, a later edit has to bring back
        lost = after.lost_from(self._original.shared(Health.of) if self._breaks_first else before)
        if not lost:
            if after.is_better_than(before):
                bonus = _never_free(proposal.cost + costs.IF_CURES) - _never_free(proposal.cost)
                return attempt._replace(cost=attempt.cost + bonus)
            return attempt
        *earlier, last = attempt.reasons
        note = f"After this, no sentence can use {', '.join(lost[:_MOST_LOST_NAMED])}."
        reasons = *earlier, last._replace(notes=(*last.notes, note))
        attempt = attempt._replace(
            cost=attempt.cost + costs.IF_OTHERS_LOSE_THEIR_USE, reasons=reasons
        )
        if proposal.deletes_rule:
            return attempt
        # An edit that lets a good sentence parse is no disguise, but any other repair is better.
        if version.failures_of("too few") and self._is_whole(step):
            insort(self._last_resorts, attempt, key=lambda each: each.cost)
        return None

    def _is_whole(self, step: _Step) -> bool:
        return not step.attempt.failing and self._broken(step, first_only=True) == []

    def _broken(self, step: _Step, first_only: bool) -> list[Case] | None:
        """Return the lines that pass before `step` but not after it, or None to reject it.

        A starred line may have passed only because of a second mistake. But a good sentence that
        fails rejects the attempt, unless the search may break passing sentences.
        """
        attempt, _, before = step
        trial = before.trial_after(attempt.texts, before.preview_for_suite)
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

    def _most_promising(self, unfinished: list[_Step], width: int) -> list[_Step]:
        """Return the `width` best steps, each with all the lines of the suite that it fails."""
        order = count()  # decides between equal estimates
        # A step goes back into the heap when all its failures are known.
        heap = sorted((_estimate(step.attempt), next(order), False, step) for step in unfinished)
        best: dict[frozenset[Rule], _Step] = {}
        while heap and len(best) < width:
            estimate, _, is_tested, step = heapq.heappop(heap)
            attempt = step.attempt
            if attempt.cost + costs.CHEAP_EDIT >= self.least_cost():
                continue
            if is_tested:
                # Two texts may differ only in the name of a variable, or in the place of a rule.
                grammar = step.before.preview_for_suite.of(attempt.texts)
                rules = frozenset(grammar.rules if grammar else ())
                if rules not in best and (harmless := self._harmless(step)):
                    best[rules] = step._replace(attempt=harmless)
            elif (broken := self._broken(step, first_only=False)) is not None:
                attempt = attempt._replace(failing=(*attempt.failing, *broken))
                if broken and step.only_adds and all(case.readings == 0 for case in broken):
                    estimate += costs.IF_NEW_RULE_ALLOWS_TOO_MUCH
                elif broken:
                    estimate = _estimate(attempt) + costs.IF_NEW_FAILURE
                heapq.heappush(heap, (estimate, next(order), True, step._replace(attempt=attempt)))
        return list(best.values())


def _never_free(cost: float) -> float:
    """Return `cost`, but bend a low one towards `LEAST_EDIT`. The order of costs is kept."""
    shortfall = 2 * costs.LEAST_EDIT - cost
    if shortfall < 0:
        return cost
    return costs.LEAST_EDIT + costs.LEAST_EDIT / (1 + shortfall / 4)
