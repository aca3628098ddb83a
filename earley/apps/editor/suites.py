"""Runs a suite that is being edited, and says how each line fares."""

from collections.abc import Iterator
from contextlib import suppress

from earley.apps.editor.data import Notice, SuiteLine
from earley.apps.editor.draft import Draft
from earley.apps.editor.explanations import explanation_of
from earley.apps.editor.findings import range_of_problem
from earley.apps.editor.positions import for_reader, split_lines, whole_line
from earley.authoring.reports.parsing import ParseReport, report_result
from earley.authoring.suites.expectations import is_met
from earley.authoring.suites.running import Outcome, run_case, with_causes
from earley.parser import Parser, parse_or_refuse
from earley.parsing.words.lexicons import is_asked_in_suites
from earley.render.wording.phrases import complaint
from fstruct import EarleyError, LimitError, Problem, ReadError
from grammar import Case
from grammar.notation.reader.suites import read_cases


def suite_cases(text: str, file: str = "<suite>") -> tuple[list[Case], list[Notice]]:
    """Return the cases of a suite, and a notice for each line that cannot be read."""
    cases, problems = list[Case](), list[Problem]()
    lines = for_reader(text).split("\n")
    try:
        cases = read_cases(lines, file)
    except ReadError as error:
        problems = [problem for problem in error.problems if problem.line]
        for problem in problems:
            lines[problem.line - 1] = ""
        if problems:
            cases = suite_cases("\n".join(lines), file)[0]
    shown = split_lines(text)
    return cases, [
        Notice(file, range_of_problem(each, shown), "error", "syntax", each.message, each.hint)
        for each in problems
    ]


def suite_lines(
    draft: Draft, text: str, *, exact: bool = False, explain: bool = True
) -> list[SuiteLine]:
    """Return how each sentence of the suite `text` fares. Empty if the grammar does not load."""
    results = suite_progress(draft, text, exact=exact, explain=explain)
    return sorted({each.range.line: each for each in results}.values(), key=lambda it: it.range)


def suite_progress(
    draft: Draft, text: str, *, exact: bool = False, explain: bool = True
) -> Iterator[SuiteLine]:
    """Yield each line as soon as it is parsed, and then each failing one again, explained.

    Explanations take far longer than parses. So a caller can show all verdicts early, or stop.
    """
    lines, (cases, unreadable) = split_lines(text), suite_cases(text)
    if (parser := suite_parser(draft)) is None:
        return
    for notice in unreadable:
        place = whole_line(lines, notice.range.line)
        yield SuiteLine(place, False, None, notice.message, notice.hint)
    outcomes = []
    for case in cases:
        outcomes.append(outcome := _verdict(parser, case.for_words(parser.grammar.words), exact))
        yield _suite_line(outcome, lines)
    passed = [outcome for outcome in outcomes if outcome.passed]
    for outcome in outcomes if explain else ():
        if not outcome.passed and outcome.report.count is not None:
            outcome = run_case(parser, outcome.case, exact)
            outcome = with_causes(parser, [*passed, outcome], exact)[-1]
            explanation, causes = explanation_of(outcome, draft)
            yield _suite_line(outcome, lines)._replace(explanation=explanation, causes=causes)


def suite_parser(draft: Draft) -> Parser | None:
    """Return a parser like that of `earley test`. Where there is none, `notices` says why."""
    if grammar := draft.grammar:
        with suppress(EarleyError):
            return Parser(grammar, lexicon=is_asked_in_suites(grammar), limits=draft.limits)
    return None


def _verdict(parser: Parser, case: Case, exact: bool) -> Outcome:
    """Like `run_case`, but without the search for a cause."""
    result = parse_or_refuse(parser, case.sentence, exact)
    try:
        return Outcome(case, report_result(result), is_met(case, result, parser.limits))
    except LimitError as error:
        report = ParseReport(result.sentence, result.tokens, None, error=str(error))
        return Outcome(case, report, False)


def _suite_line(outcome: Outcome, lines: list[str]) -> SuiteLine:
    message = (outcome.warning or "") if outcome.passed else complaint(outcome)
    place, report = whole_line(lines, outcome.case.line - 1), outcome.report
    return SuiteLine(place, outcome.passed, report.count, message, report.error or "")
