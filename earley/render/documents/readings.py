"""The documents for one sentence: what `parse` and `why` show."""

from collections.abc import Iterator

from earley.authoring.reports.parsing import ParseReport
from earley.render.documents.blocks import (
    Abridged,
    Block,
    Gap,
    Indented,
    MarkedTree,
    Pages,
    Prose,
    Verdict,
    picture,
)
from earley.render.documents.diagnoses import brief_causes, full_causes, verdict_block
from earley.render.wording.phrases import more_readings, number_of, parse_notes, reading_title
from grammar.notation.probabilities import spelt


def parse_blocks(report: ParseReport) -> Iterator[Block]:
    """Yield the verdict, and then the readings, or the cause of a rejection."""
    yield verdict_block(report.sentence, report.count, report.is_uncounted)
    yield Indented(note_blocks(report))
    if report.diagnosis:
        yield Indented([brief_causes(report.diagnosis)])
    if report.log_total_probability is not None and report.count and report.count > 1:
        yield Prose(f"  total probability {spelt(report.log_total_probability, 4)}", "faint")
    yield Pages(
        [Gap(), picture(MarkedTree(tree), reading_title(number, tree, report.count))]
        for number, tree in enumerate(report.trees, 1)
    )
    if report.trees and report.not_shown:
        # A notebook and the playground have no --limit, so only a terminal mentions it.
        more = Prose(f"… and {number_of(report.not_shown, 'more reading')}", "faint")
        with_option = Prose(f"… and {more_readings(report.not_shown)}", "faint")
        yield Abridged([more], versions=[[Gap(), with_option]])


def why_blocks(report: ParseReport, judges_star: bool = False) -> Iterator[Block]:
    """Yield the verdict and the whole diagnosis.

    With `judges_star`, the verdict on a starred sentence is good if it has no reading.
    """
    if not report.diagnosis:
        yield from parse_blocks(report)
        return
    if not (judges_star and report.is_unwanted):
        yield verdict_block(report.sentence, report.count)
    elif report.count:
        count = number_of(report.count, "reading")
        yield Verdict(report.sentence, Prose(f"{count}, but it should have none", "bad"))
    else:
        yield Verdict(report.sentence, Prose("no reading, as it should be", "good"))
    yield full_causes(report.diagnosis)
    yield Indented(note_blocks(report))


def note_blocks(report: ParseReport) -> list[Block]:
    return [Prose(note, "warning") for note in parse_notes(report)]
