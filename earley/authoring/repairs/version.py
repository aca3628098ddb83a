"""One version of the grammar during the search: all that a proposer can ask about it."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias, TypeVar, cast

from earley.authoring.repairs.analyses import Analysis, AnalysisSettings
from earley.authoring.repairs.data import Reason, Rival
from earley.authoring.repairs.trial import RepairBudget, Trial
from earley.diagnosis.feature_diagnoser import FeatureDiagnoser
from earley.parsing.forest.enumeration import derivations
from earley.parsing.words.tokens import Sentence, tokenizations
from earley.result import Result
from fstruct import EarleyError, LimitError, Limits
from fstruct.changes import Change
from grammar import Case, Grammar, Rule, check
from grammar.analysis.cycles import unary_cycles
from grammar.analysis.habits import Habits, WordForms
from grammar.analysis.output_features import output_features
from grammar.files.source import Line
from grammar.notation.editing.changes import Texts
from grammar.notation.editing.grammar_text import GrammarText, Preview
from grammar.rule import Word

MOST_FAILURES = 8  # so many failing sentences guide the search at one time, the shortest first
LARGE_GRAMMAR = 1500  # with more rules, it takes too long to check or to compare them all
_MOST_READINGS = 16  # so many readings of a sentence are looked at

# All work is counted in steps of the parser, by the time that it takes.
_STEPS_PER_RULE = 60  # for setting up a version
_STEPS_FOR_NEAR_MISSES = 20_000  # the usual work for one sentence
_STEPS_PER_CHARACTER = 0.3  # for reading a changed text

# An edit may make a category grow without end. These limits stop such a version early.
_SMALLEST_CHART = 100_000
_CHART_PER_RULE = 1000
_DEEPEST_CATEGORY = 60

T = TypeVar("T")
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
    """It is tried as if it cost this much more, as when it will need a further edit."""
    deletes_rule: bool = False
    """Whether it openly deletes a rule. Then what only that rule used may become unusable."""
    notes: tuple[str, ...] = ()
    """What the author still has to do."""

    @property
    def reasons(self) -> tuple[Reason, ...]:
        """The reason, with the line that its first change has in this version."""
        file, span, text = min(self.changes)
        line = span.line + 1 if text.startswith("\n") else span.line
        sentence = re.sub("^the ", "The ", self.reason)
        return (Reason(file, line, sentence, self.hint, notes=self.notes),)

    @property
    def rivals(self) -> tuple[Rival, ...]:
        return ()


class LearntProposal(NamedTuple):
    """Like a `Proposal`, but with several features, and the other guesses that would do."""

    cost: float
    changes: tuple[Change, ...]
    reasons: tuple[Reason, ...]
    rivals: tuple[Rival, ...]
    helps_in_part: bool = False
    delay: float = 0
    deletes_rule: bool = False


class FailingCase(NamedTuple):
    case: Case
    kind: FailureKind
    result: Result
    tokenizations: list[Sentence]


@dataclass(eq=False)
class Version:
    """The grammar of `trial`, with which the lines `failing` of the suite `cases` fail.

    What takes long is worked out when a proposer first asks for it, and is paid from `budget`.
    """

    trial: Trial
    cases: Sequence[Case]
    failing: Sequence[Case]
    budget: RepairBudget
    may_break_passing_sentences: bool

    def __post_init__(self) -> None:
        self.grammar = grammar = self.trial.grammar
        self.budget.spend(_STEPS_PER_RULE * len(grammar.rules))
        self.bound = math.inf
        """A proposer need not work on proposals that cost this much. The search sets it."""
        self._shared: dict[object, object] = {}
        self.text = GrammarText(grammar)
        self.habits = Habits(grammar)
        self.word_forms = WordForms(grammar, self.habits.meanings)
        left_out = self.habits.meanings & output_features(grammar)
        self.settings = AnalysisSettings(grammar.start_graph, self.trial.limits, left_out, {})
        self._near_misses: dict[tuple[Case, int], list[Analysis]] = {}
        self._readings: dict[Case, list[Analysis]] = {}

    def shared(self, make: "Callable[[Version], T]") -> T:
        """Return `make(self)`, which is worked out only once for all proposers."""
        if make not in self._shared:
            self._shared[make] = make(self)
        return cast(T, self._shared[make])

    def is_only_rule(self, rule: Rule) -> bool:
        rules = (self.grammar.rules[at] for at in self.grammar.by_mother[rule.name])
        return all(other.as_written is rule for other in rules)

    def without(self, rule: Rule) -> tuple[Change, ...]:
        """Return the changes that delete `rule`. Its probability goes to the rules of its name."""
        changes = self.text.without_rule(self.text.of(rule))
        first, *others = as_written(self.grammar.rules)
        is_start = rule is first and self.grammar.start_source is None
        if is_start and others and others[0].name != rule.name:  # the start category has to stay
            changes.append(self.text.change(rule.source.statement, 0, 0, f"%start {rule.name}\n"))
        if rule.probability and rule.probability < 1:
            rules = self.grammar.rules
            for other in as_written(rules[at] for at in self.grammar.by_mother[rule.name]):
                if other is not rule and other.probability:
                    share = other.probability / (1 - rule.probability)
                    changes += self.text.with_probability(self.text.of(other), share)
        return tuple(changes)

    # The words of the suite.

    def tokens(self, case: Case) -> tuple[str, ...]:
        return tokenizations(case.sentence, self.grammar, self.trial.exact)[-1].tokens

    @cached_property
    def suite_words(self) -> set[str]:
        """The tokens of the suite, each also as it may be meant at the start of a sentence."""
        cuts = (tokenizations(case.sentence, self.grammar, self.trial.exact) for case in self.cases)
        words = {token for some in cuts for each in some for token in each.tokens}
        return words | {
            word[:1].lower() + word[1:] for word in words if word not in self.grammar.words
        }

    def in_suite_words(self, grammar: Grammar) -> Grammar:
        """Return `grammar` without the rules that have other words than the suite."""

        def is_kept(rule: Rule) -> bool:
            words = (symbol.text.split() for symbol in rule.body if isinstance(symbol, Word))
            return all(map(self.suite_words.issuperset, words))

        return Grammar(filter(is_kept, grammar.rules), grammar.start)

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
        for case in self.good_cases:
            used = [rules_in([reading]) for reading in self.readings(case)]
            if 0 < len(used) < _MOST_READINGS:
                ids = [set(map(id, rules + as_written(rules))) for rules in used]
                for key in set.intersection(*ids):
                    needed.setdefault(key, []).append(case)
        return needed

    @cached_property
    def good_cases(self) -> list[Case]:
        """The good sentences that pass, shortest first."""
        failing = set(self.failing)
        good = (case for case in self.cases if case.readings != 0 and case not in failing)
        return sorted(good, key=lambda case: len(case.sentence))

    @cached_property
    def uses_of_line(self) -> Counter[Line]:
        """For each statement, the number of good sentences that use it."""
        uses: Counter[Line] = Counter()
        for case in self.good_cases:
            uses.update({rule.source.statement for rule in self.rules_in_readings([case])})
        return uses

    @cached_property
    def lines_with_findings(self) -> set[tuple[str, int]]:
        """The files and lines at which `check` points."""
        if len(self.grammar.rules) > LARGE_GRAMMAR:
            return set()
        # An unread feature is reported at an entry, which is not at fault.
        findings = (each for each in check(self.grammar) if each.code != "unread-feature")
        return {(finding.file, finding.line) for finding in findings}

    # Trials of changed grammars.

    @cached_property
    def preview_for_failures(self) -> Preview:
        return Preview(self.grammar, (case.sentence for case in self.failing))

    @cached_property
    def preview_for_suite(self) -> Preview:
        return Preview(self.grammar, (case.sentence for case in self.cases))

    @cached_property
    def trial_limits(self) -> Limits:
        """The limits, lowered to what a sound version of the grammar should need."""
        limits = self.trial.limits
        phrasal = sum(map(len, self.grammar.phrasal_rules.values()))
        chart = min(limits.max_chart_size, _SMALLEST_CHART + _CHART_PER_RULE * phrasal)
        depth = min(limits.max_structure_depth, _DEEPEST_CATEGORY)
        return replace(limits, max_chart_size=chart, max_structure_depth=depth)

    def trial_of(self, grammar: Grammar) -> Trial:
        return Trial(grammar, self.trial.exact, self.trial_limits, self.budget)

    def trial_after(self, texts: Texts, preview: Preview) -> Trial | None:
        """Return a trial of the changed `texts`, or None if they do not load."""
        self.budget.spend(int(_STEPS_PER_CHARACTER * sum(map(len, texts.values()))))
        try:
            grammar = preview.of(texts)
        except EarleyError:
            return None
        return None if grammar is None else self.trial_of(grammar)

    def trial_with(self, *rules: Rule) -> Trial:
        """Return a trial of this version with further `rules`, for the failing sentences only."""
        return self.trial_of(Grammar([*self.usable_rules, *rules], self.grammar.start))

    def mended_in(self, trial: Trial) -> list[Case]:
        """Return the sentences with too few readings that get more, but not by a new cycle."""
        mended = []
        for failure in self.failures_of("too few"):
            result = trial.parse(failure.case)
            count = result.count if result else 0
            if count > failure.result.count and (count < math.inf or self._has_cycle):
                mended.append(failure.case)
        return mended

    @cached_property
    def _has_cycle(self) -> bool:
        return any(unary_cycles(self.grammar))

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
