"""Runs the cases of a suite."""

from dataclasses import dataclass

from earley.parser import Parser
from earley.report import ParseReport, report_parse
from grammar import Case


@dataclass(frozen=True)
class Outcome:
    case: Case
    report: ParseReport

    @property
    def passed(self) -> bool:
        return self.report.count is not None and self.case.is_met_by(self.report.count)


def run_case(parser: Parser, case: Case, exact: bool) -> Outcome:
    """A sentence that should have no reading comes back with its first tree, if it has one."""
    return Outcome(case, report_parse(parser, case.sentence, exact, int(case.readings == 0)))
