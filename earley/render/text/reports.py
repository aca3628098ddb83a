"""What `parse` and `test` report."""

import math
from collections.abc import Iterator, Sequence

from rich.text import Text

from earley.render.text.diagnoses import brief_lines, verdict_line
from earley.render.text.lines import (
    BAD,
    FAINT,
    GOOD,
    STRONG,
    WARNING,
    hanging,
    indented,
    line,
    narrower,
    paragraph,
)
from earley.render.text.trees import tree_lines
from earley.render.wording import more_readings, number_of, quoted, unknown_words
from earley.report import ParseReport
from earley.suites import Outcome
from grammar import Rule
from grammar.bundled import short_name

_MOST_ENTRIES = 20


def parse_lines(report: ParseReport, width: int | None) -> Iterator[Text]:
    yield verdict_line(report.sentence, report.count)
    yield from outside_lines(report)
    yield from _cause_lines(report, width)
    for number, tree in enumerate(report.trees, 1):
        yield Text()
        if report.count != 1:
            yield line((f"Reading {number}", FAINT))
        yield from tree_lines(tree, width)
    if report.trees and report.not_shown:
        yield Text()
        yield line((f"… and {more_readings(report.not_shown)}", FAINT))


def outside_lines(report: ParseReport) -> Iterator[Text]:
    if report.outside_words:
        yield line(
            (f"  from the outside lexicon: {', '.join(map(quoted, report.outside_words))}", WARNING)
        )


def _cause_lines(report: ParseReport, width: int | None) -> Iterator[Text]:
    if report.error:
        yield from indented(paragraph(report.error, width=narrower(width)))
    elif report.diagnosis:
        yield from indented(brief_lines(report.diagnosis, narrower(width)))
    elif report.unknown_words:
        yield line(f"  {unknown_words(report.unknown_words)}")


def count_line(report: ParseReport) -> Text:
    """In the form of a line of a suite."""
    count = {None: "no answer", math.inf: "infinite"}.get(report.count) or str(report.count)
    return line(f"{count}: {report.sentence}")


def suite_lines(outcomes: Sequence[Outcome], width: int | None) -> Iterator[Text]:
    """Each failure and each doubtful success, and a summary."""
    for outcome in outcomes:
        case, report = outcome.case, outcome.report
        place, sentence = f"{short_name(case.file)}:{case.line}: ", (case.sentence, STRONG)
        if outcome.warning:
            yield from hanging(
                line(place, ("warning", WARNING), f": {outcome.warning}: ", sentence),
                "",
                "  ",
                width,
            )
        elif not outcome.passed:
            expected = "a reading" if case.readings is None else number_of(case.readings, "reading")
            got = "no answer" if report.count is None else report.count or "none"
            got = "infinitely many" if got == math.inf else got
            yield line(place, (f"expected {expected}, got {got}", BAD), ": ", sentence)
            yield from _cause_lines(report, width)
            for tree in report.trees:
                yield from indented(tree_lines(tree, narrower(width)))
            yield Text()
    failed = sum(not outcome.passed for outcome in outcomes)
    yield line((f"{len(outcomes) - failed} passed, {failed} failed", BAD if failed else GOOD))


def coverage_lines(
    rules: Sequence[Rule], unused: Sequence[Rule], width: int | None
) -> Iterator[Text]:
    """A large lexicon is never covered, so only the first of its unused entries are listed."""
    entries = [rule for rule in unused if rule.is_entry]
    others = [rule for rule in unused if not rule.is_entry]
    if unused:
        yield line(("No sentence uses:", STRONG))
    for rule in others + entries[:_MOST_ENTRIES]:
        yield from hanging(line(f"{rule.source.place}: {rule.text}"), "  ", "      ", width)
    if hidden := entries[_MOST_ENTRIES:]:
        yield line((f"  … and {len(hidden)} more entries; --format json lists them", FAINT))
    lexicon = sum(rule.is_entry for rule in rules)
    phrasal = len(rules) - lexicon
    used = f"{phrasal - len(others)} of {phrasal} rules and {lexicon - len(entries)} of {lexicon}"
    yield line(f"{used} lexical entries used")
