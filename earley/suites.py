"""Runs the cases of a suite."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from earley.parser import Parser
from earley.report import ParseReport, report_parse
from grammar import Case, Grammar, Rule


@dataclass(frozen=True)
class Outcome:
    case: Case
    report: ParseReport

    @property
    def passed(self) -> bool:
        return self.report.count is not None and self.case.is_met_by(self.report.count)

    @property
    def warning(self) -> str | None:
        """A starred sentence with an unknown word passes, but tests nothing."""
        if self.passed and self.report.unknown_words:
            words = ", ".join(f'"{word}"' for word in self.report.unknown_words)
            return f"rejected only because the grammar does not have {words}"
        return None


def run_case(parser: Parser, case: Case, exact: bool, coverage: bool = False) -> Outcome:
    """A failure comes back with what explains it: a tree that should not be, or a diagnosis."""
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
