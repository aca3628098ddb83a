"""One version of the grammar during the search, with what its sentences show about it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple

from earley.authoring.repairs.analyses import Analysis, Setting
from earley.authoring.repairs.trial import Trial, TrialBudget, cautious
from earley.parsing.forest.enumeration import derivations
from earley.parsing.words.tokens import Sentence, tokenizations
from earley.result import Result
from fstruct import LimitError, Limits
from fstruct.changes import Change
from grammar import Case, Grammar, Rule, check
from grammar.analysis.habits import Habits
from grammar.analysis.output_features import output_features
from grammar.analysis.word_forms import WordForms
from grammar.files.source import Line
from grammar.notation.editing.grammar_text import GrammarText
from grammar.notation.editing.preview import Preview

MOST_READINGS = 16
"""So many readings of a sentence are looked at."""
_MOST_FAILURES = 8
"""So many failing sentences guide the search at one time, the shortest first."""
_MOST_RULES_CHECKED = 1500
_COST_PER_RULE, _COST_OF_A_SEARCH = 60, 20_000


class Proposal(NamedTuple):
    """An edit that may help. A lower `cost` is more likely."""

    cost: float
    changes: tuple[Change, ...]
    reason: str
    hint: str
    """The idea of the edit, without the edit itself."""
    helps_in_part: bool = False
    """Whether it brings a sentence closer to passing, even if the sentence still fails."""
    delay: float = 0
    """It is tried as if it cost this much more, since it will need a further edit."""


class FailingCase(NamedTuple):
    """A line of the suite that fails: it has too few readings, too many, or the wrong meaning."""

    case: Case
    kind: Literal["too few", "too many", "meaning"]
    result: Result
    spellings: list[Sentence]


class Version:
    """Everything is worked out when a proposer first asks for it."""

    def __init__(
        self, trial: Trial, cases: Sequence[Case], failing: Sequence[Case], budget: TrialBudget
    ) -> None:
        self.trial, self.cases, self.failing, self.budget = trial, cases, failing, budget
        self.grammar, self.limits = trial.parser.grammar, trial.parser.limits
        budget.spend(_COST_PER_RULE * len(self.grammar.rules))
        self.text = GrammarText(self.grammar)
        self.habits = Habits(self.grammar)
        self.word_forms = WordForms(self.grammar, self.habits.meanings)
        left_out = self.habits.meanings & output_features(self.grammar)
        self.setting = Setting(self.grammar, self.limits, left_out, {})
        self.is_bold = False
        """Whether an edit may make a good sentence fail."""
        self._near_misses: dict[tuple[Case, int], list[Analysis]] = {}
        self._readings: dict[Case, list[Analysis]] = {}

    @cached_property
    def failures(self) -> list[FailingCase]:
        found = []
        for case in sorted(self.failing, key=lambda case: len(case.sentence))[:_MOST_FAILURES]:
            if (result := self.trial.parse(case)) is None:
                continue
            ways = tokenizations(case.sentence, self.grammar, self.trial.exact)
            if case.is_met_by(result.count) or (case.meaning and case.readings == 0):
                found.append(FailingCase(case, "meaning", result, ways))
            elif case.readings is None or result.count < case.readings:
                found.append(FailingCase(case, "too few", result, ways))
            else:
                found.append(FailingCase(case, "too many", result, ways))
        return found

    def failures_of(self, kind: str) -> list[FailingCase]:
        return [failure for failure in self.failures if failure.kind == kind]

    @cached_property
    def good_cases(self) -> list[Case]:
        """The passing lines that have readings, shortest first."""
        failing = set(self.failing)
        good = (case for case in self.cases if case.readings != 0 and case not in failing)
        return sorted(good, key=lambda case: len(case.sentence))

    @cached_property
    def needed_by(self) -> dict[int, list[Case]]:
        """For the id of a rule, the good sentences that use it in every reading."""
        needed: dict[int, list[Case]] = {}
        for case in self.good_cases:
            readings = self.readings(case)
            used = [
                {id(each) for rule in reading.rules.values() for each in (rule, rule.as_written)}
                for reading in readings
            ]
            for key in set.intersection(*used) if 0 < len(used) < MOST_READINGS else ():
                needed.setdefault(key, []).append(case)
        return needed

    @cached_property
    def uses_of_line(self) -> Counter[Line]:
        """For each statement, the number of good sentences that use it."""
        return Counter(
            line
            for case in self.good_cases
            for line in {r.source.statement for a in self.readings(case) for r in a.rules.values()}
        )

    def readings(self, case: Case) -> list[Analysis]:
        if case not in self._readings:
            self._readings[case] = readings_of(self.trial.parse(case), self.trial, self.setting)
        return self._readings[case]

    def near_misses(self, failure: FailingCase, further: int) -> list[Analysis]:
        """Return the analyses with the fewest clashes, or with `further` clashes more."""
        key = failure.case, further
        if key not in self._near_misses:
            self.budget.spend(_COST_OF_A_SEARCH)
            diagnoser, steps = self.trial.parser._diagnoser, self.limits.max_search_steps
            found = diagnoser.near_misses(failure.spellings, steps, further)
            self._near_misses[key] = [Analysis(each, self.setting, False) for each in found]
        return self._near_misses[key]

    @cached_property
    def lines_with_findings(self) -> set[tuple[str, int]]:
        """What `check` points at is strong evidence. On a large lexicon it would take too long."""
        if len(self.grammar.rules) > _MOST_RULES_CHECKED:
            return set()
        return {(finding.file, finding.line) for finding in check(self.grammar)}

    @cached_property
    def quick_preview(self) -> Preview:
        """A preview for the failing sentences alone."""
        return Preview(self.grammar, (case.sentence for case in self.failing))

    @cached_property
    def usable_rules(self) -> list[Rule]:
        """The rules, as they are written, whose words may occur in the failing sentences."""
        return list({id(rule.as_written): rule.as_written for rule in self._quick_base}.values())

    @cached_property
    def rules_of_bad_readings(self) -> list[Rule]:
        """The rules, as they are written, that some unwanted reading uses."""
        readings = (each for f in self.failures_of("too many") for each in self.readings(f.case))
        rules = (rule.as_written for reading in readings for rule in reading.rules.values())
        return list({id(rule): rule for rule in rules}.values())

    @cached_property
    def preview(self) -> Preview:
        return Preview(self.grammar, (case.sentence for case in self.cases))

    @cached_property
    def trial_limits(self) -> Limits:
        return cautious(self.limits, self.grammar)

    def trial_of(self, grammar: Grammar) -> Trial:
        return Trial(grammar, self.trial.exact, self.trial_limits, self.budget)

    def trial_with(self, rules: Iterable[Rule], *, whole_suite: bool = False) -> Trial:
        """Return a trial of this version with further `rules`."""
        base = self._base if whole_suite else self._quick_base
        return self.trial_of(Grammar([*base, *rules], self.grammar.start))

    @cached_property
    def _quick_base(self) -> list[Rule]:
        return list(filter(self.quick_preview.is_usable, self.grammar.rules))

    @cached_property
    def _base(self) -> list[Rule]:
        return list(filter(self.preview.is_usable, self.grammar.rules))


def readings_of(result: Result | None, trial: Trial, setting: Setting) -> list[Analysis]:
    """Return the first readings of `result`, which `trial` has parsed."""
    with suppress(LimitError):
        if result:
            found = derivations(result._forest, trial.parser.grammar, False, trial.parser.limits)
            return [Analysis(each, setting, True) for each in islice(found, MOST_READINGS)]
    return []
