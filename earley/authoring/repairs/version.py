"""One version of the grammar during the search: all that a proposer can ask about it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

from earley.authoring.repairs.analyses import Analysis, AnalysisSettings
from earley.authoring.repairs.trial import RepairBudget, Trial, trial_limits
from earley.diagnosis.feature_diagnoser import FeatureDiagnoser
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

MOST_FAILURES = 8  # so many failing sentences guide the search at one time, the shortest first
LARGE_GRAMMAR = 1500  # with more rules, it takes too long to check or to compare them all
_MOST_READINGS = 16  # so many readings of a sentence are looked at
_STEPS_PER_RULE = 60  # the work of setting up a version
_STEPS_FOR_NEAR_MISSES = 20_000  # the usual work for one sentence

FailureKind: TypeAlias = Literal["too few", "too many", "meaning"]
"""A sentence has too few readings, too many, or not the right meaning."""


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
    case: Case
    kind: FailureKind
    result: Result
    tokenizations: list[Sentence]


class Version:
    """The grammar of `trial`, with which the lines `failing` of the suite `cases` fail.

    What takes long is worked out when a proposer first asks for it, and is paid from `budget`.
    """

    def __init__(
        self,
        trial: Trial,
        cases: Sequence[Case],
        failing: Sequence[Case],
        budget: RepairBudget,
        may_break_passing_sentences: bool,
    ) -> None:
        self.trial = trial
        self.cases = cases
        self.failing = failing
        self.budget = budget
        self.may_break_passing_sentences = may_break_passing_sentences
        self.grammar = grammar = trial.grammar
        budget.spend(_STEPS_PER_RULE * len(grammar.rules))
        self.text = GrammarText(grammar)
        self.habits = Habits(grammar)
        self.word_forms = WordForms(grammar, self.habits.meanings)
        left_out = self.habits.meanings & output_features(grammar)
        self.settings = AnalysisSettings(grammar.start_graph, trial.limits, left_out, {})
        self._near_misses: dict[tuple[Case, int], list[Analysis]] = {}
        self._readings: dict[Case, list[Analysis]] = {}

    # What the failing sentences show.

    @cached_property
    def failures(self) -> list[FailingCase]:
        found = []
        for case in sorted(self.failing, key=lambda case: len(case.sentence))[:MOST_FAILURES]:
            result = self.trial.parse(case)
            if result is not None:
                tokens = tokenizations(case.sentence, self.grammar, self.trial.exact)
                found.append(FailingCase(case, _kind_of_failure(case, result), result, tokens))
        return found

    def failures_of(self, kind: FailureKind) -> list[FailingCase]:
        return [failure for failure in self.failures if failure.kind == kind]

    @cached_property
    def unknown_words(self) -> list[str]:
        return list(dict.fromkeys(word for f in self.failures for word in f.result.unknown_words))

    def readings(self, case: Case) -> list[Analysis]:
        if case not in self._readings:
            self._readings[case] = self.readings_in(self.trial, case)
        return self._readings[case]

    def near_misses(self, failure: FailingCase, further: int) -> list[Analysis]:
        """Return the analyses with the fewest clashes, or with `further` clashes more."""
        key = failure.case, further
        if key not in self._near_misses:
            self.budget.spend(_STEPS_FOR_NEAR_MISSES)
            diagnoser = self.trial.parser.pipeline.diagnoser
            assert isinstance(diagnoser, FeatureDiagnoser)
            steps = self.trial.limits.max_search_steps
            found = diagnoser.near_misses(failure.tokenizations, steps, further)
            self._near_misses[key] = [Analysis(d, self.settings, is_reading=False) for d in found]
        return self._near_misses[key]

    def rules_in_readings(self, cases: Iterable[Case]) -> list[Rule]:
        return rules_in(reading for case in cases for reading in self.readings(case))

    @cached_property
    def rules_of_bad_readings(self) -> list[Rule]:
        """The rules, as they are written, that some unwanted reading uses."""
        return as_written(self.rules_in_readings(f.case for f in self.failures_of("too many")))

    @cached_property
    def usable_rules(self) -> list[Rule]:
        """The rules whose words may occur in the failing sentences."""
        return list(filter(self.preview_for_failures.is_usable, self.grammar.rules))

    @cached_property
    def suspects(self) -> list[Rule]:
        """The rules, as they are written, that may give a sentence too many or too few readings."""
        if self.failures_of("too few"):
            return as_written([*self.rules_of_bad_readings, *self.usable_rules])
        return self.rules_of_bad_readings

    # What speaks for or against a rule.

    def cases_that_need(self, rule: Rule) -> list[Case]:
        """Return the good sentences that use `rule` in every reading, shortest first."""
        return self._needed_by.get(id(rule), [])

    @cached_property
    def _needed_by(self) -> dict[int, list[Case]]:
        needed: dict[int, list[Case]] = {}
        for case in self._good_cases:
            used = [rules_in([reading]) for reading in self.readings(case)]
            if 0 < len(used) < _MOST_READINGS:
                ids = [set(map(id, rules + as_written(rules))) for rules in used]
                for key in set.intersection(*ids):
                    needed.setdefault(key, []).append(case)
        return needed

    @cached_property
    def _good_cases(self) -> list[Case]:
        failing = set(self.failing)
        good = (case for case in self.cases if case.readings != 0 and case not in failing)
        return sorted(good, key=lambda case: len(case.sentence))

    @cached_property
    def uses_of_line(self) -> Counter[Line]:
        """For each statement, the number of good sentences that use it."""
        uses: Counter[Line] = Counter()
        for case in self._good_cases:
            uses.update({rule.source.statement for rule in self.rules_in_readings([case])})
        return uses

    @cached_property
    def lines_with_findings(self) -> set[tuple[str, int]]:
        """The files and lines at which `check` points."""
        if len(self.grammar.rules) > LARGE_GRAMMAR:
            return set()
        return {(finding.file, finding.line) for finding in check(self.grammar)}

    # Trials of changed grammars.

    @cached_property
    def preview_for_failures(self) -> Preview:
        return Preview(self.grammar, (case.sentence for case in self.failing))

    @cached_property
    def preview_for_suite(self) -> Preview:
        return Preview(self.grammar, (case.sentence for case in self.cases))

    @cached_property
    def _trial_limits(self) -> Limits:
        return trial_limits(self.trial.limits, self.grammar)

    def trial_of(self, grammar: Grammar) -> Trial:
        return Trial(grammar, self.trial.exact, self._trial_limits, self.budget)

    def trial_with(self, *rules: Rule) -> Trial:
        """Return a trial of this version with further `rules`, for the failing sentences only."""
        return self.trial_of(Grammar([*self.usable_rules, *rules], self.grammar.start))

    def readings_in(self, trial: Trial, case: Case) -> list[Analysis]:
        """Return the first readings that `trial` gives to the sentence of `case`."""
        if result := trial.parse(case):
            with suppress(LimitError):
                found = derivations(result.forest, trial.grammar, False, trial.limits)
                first = islice(found, _MOST_READINGS)
                return [Analysis(each, self.settings, is_reading=True) for each in first]
        return []


def _kind_of_failure(case: Case, result: Result) -> FailureKind:
    if case.is_met_by(result.count) or (case.meaning and case.readings == 0):
        return "meaning"
    if case.readings is None or result.count < case.readings:
        return "too few"
    return "too many"


def rules_in(analyses: Iterable[Analysis]) -> list[Rule]:
    """Return the rules of `analyses`, each once. Equal rules on two lines are both kept."""
    return list({key: rule for each in analyses for key, rule in each.rules.items()}.values())


def as_written(rules: Iterable[Rule]) -> list[Rule]:
    """Return `rules` as they are written, each once. `A -> B?` is written for two rules."""
    return list({id(rule.as_written): rule.as_written for rule in rules}.values())
