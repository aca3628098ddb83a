"""Runs the cases of a suite."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from os import PathLike

from earley.displayable import Displayable
from earley.parser import Parser
from earley.reports.parsing import ParseReport, report_parse
from fstruct import Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Case, Grammar, Rule, read_suite
from grammar.files.bundled import short_name
from grammar.reader.suites import read_cases


@dataclass(frozen=True)
class Outcome:
    """A case of a suite, with the report of parsing its sentence."""

    case: Case
    report: ParseReport

    @property
    def passed(self) -> bool:
        return self.report.count is not None and self.case.is_met_by(self.report.count)

    @property
    def place(self) -> str:
        return f"{short_name(self.case.file)}:{self.case.line}"

    @property
    def warning(self) -> str | None:
        """A warning if a starred sentence passes only by an unknown word, and so tests nothing."""
        if self.passed and self.report.unknown_words:
            words = ", ".join(f'"{word}"' for word in self.report.unknown_words)
            return f"rejected only because the grammar does not have {words}"
        return None


@dataclass(frozen=True)
class SuiteReport(Displayable):
    """The outcomes of a suite. It is true if every case passed. `print` shows it as text."""

    outcomes: Sequence[Outcome]

    @property
    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if not outcome.passed]

    def __bool__(self) -> bool:
        return not self.failures


def run_suite(
    grammar: Grammar,
    suite: str | PathLike[str] | Iterable[str],
    *,
    exact: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> SuiteReport:
    """Parse each case of `suite` with `grammar`, and return the report.

    `suite` is a file, or a list of its lines. Raises `ReadError`.
    """
    cases = (
        read_suite(suite, limits=limits)
        if isinstance(suite, str | PathLike)
        else read_cases(suite, "<suite>")
    )
    parser = Parser(grammar, lexicon=False, limits=limits)
    return SuiteReport([run_case(parser, case, exact) for case in cases])


def run_case(parser: Parser, case: Case, exact: bool, coverage: bool = False) -> Outcome:
    """Parse the sentence of `case`, and return the outcome.

    A starred sentence that parses comes with a tree. A sentence that is wrongly rejected, or has
    too many readings, comes with a diagnosis.
    """
    is_starred = case.readings == 0
    report = report_parse(
        parser,
        case.sentence,
        exact,
        trees=int(is_starred),
        explanations=int(not is_starred),
        coverage=coverage and not is_starred,
    )
    if report.count and case.readings and report.count > case.readings:
        report = replace(
            report, diagnosis=report_parse(parser, case.sentence, exact, forks=True).diagnosis
        )
    return Outcome(case, report)


def unused_rules(grammar: Grammar, outcomes: Iterable[Outcome]) -> list[Rule]:
    used = set[Rule]().union(*(outcome.report.rules_used for outcome in outcomes))
    return [rule for rule in grammar.rules if rule not in used]
