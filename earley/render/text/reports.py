"""What `parse` and `test` report."""

import math
from collections.abc import Iterator, Sequence

from rich.text import Text

from earley.authoring.reports.parsing import ParseReport
from earley.authoring.suites.running import Outcome, SuiteReport
from earley.render.text.diagnoses import (
    brief_lines,
    diagnosis_lines,
    unwanted_tree_lines,
    verdict_line,
)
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
from earley.render.wording.phrases import (
    complaint,
    found_meanings,
    more_readings,
    parse_notes,
    reading_title,
    suite_summary,
)
from grammar import Rule
from grammar.notation.probabilities import spelt

_MOST_ENTRIES = 20


def parse_lines(report: ParseReport, width: int | None) -> Iterator[Text]:
    yield verdict_line(report.sentence, report.count, report.is_uncounted)
    yield from _cause_lines(report, width)
    if report.log_total_probability is not None and (report.count or 0) > 1:
        yield line((f"  total probability {spelt(report.log_total_probability, 4)}", FAINT))
    for number, tree in enumerate(report.trees, 1):
        yield Text()
        if title := reading_title(number, tree, report.count):
            yield line((title, FAINT))
        yield from tree_lines(tree, width)
    if report.trees and report.not_shown:
        yield Text()
        yield line((f"… and {more_readings(report.not_shown)}", FAINT))


def note_lines(report: ParseReport, width: int | None) -> Iterator[Text]:
    for note in parse_notes(report):
        yield from indented(paragraph((note, WARNING), width=narrower(width)))


def _cause_lines(report: ParseReport, width: int | None) -> Iterator[Text]:
    yield from note_lines(report, width)
    if report.diagnosis:
        yield from indented(brief_lines(report.diagnosis, narrower(width)))


def count_line(report: ParseReport) -> Text:
    """Return "COUNT: SENTENCE", which is also the form of a line in a suite."""
    count = {None: "no answer", math.inf: "infinite"}.get(report.count) or str(report.count)
    return line(f"{count}: {report.sentence}")


def suite_lines(suite: SuiteReport, width: int | None) -> Iterator[Text]:
    """Yield the lines for each failure and each warning, and then a summary."""
    for outcome in suite.outcomes:
        if text := complaint(outcome):
            style, sentence = WARNING if outcome.passed else BAD, (outcome.case.sentence, STRONG)
            yield from hanging(
                line(f"{outcome.place}: ", (text, style), ": ", sentence), "", "    ", width
            )
        if not outcome.passed:
            yield from _cause_lines(outcome.report, width)
            yield from indented(_evidence_lines(outcome, narrower(width)))
            yield Text()
    yield line((suite_summary(suite), GOOD if suite else BAD))


def _evidence_lines(outcome: Outcome, width: int | None) -> Iterator[Text]:
    """Yield the meanings that were found instead of the expected one, or else the unwanted tree."""
    diagnosis = outcome.report.diagnosis
    if meanings := found_meanings(outcome):
        yield from (row for text in meanings for row in hanging(line(text), "", "    ", width))
    elif diagnosis and diagnosis.unwanted_tree:
        yield from unwanted_tree_lines(diagnosis, width)
    else:
        yield from (row for tree in outcome.report.trees for row in tree_lines(tree, width))


def coverage_lines(
    rules: Sequence[Rule], unused: Sequence[Rule], width: int | None
) -> Iterator[Text]:
    """Yield the lines that list the `unused` rules, and then a summary.

    No suite covers a large lexicon, so only the first few unused entries are listed.
    """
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


def why_lines(report: ParseReport, width: int | None) -> list[Text]:
    if not report.diagnosis:
        return list(parse_lines(report, width))
    return [*diagnosis_lines(report.diagnosis, width), *note_lines(report, width)]
