"""The documents for one sentence: what `parse` and `why` show."""

from collections.abc import Iterator

from earley.authoring.reports import ParseReport
from earley.diagnosis.data import Diagnosis
from earley.render.documents import blocks as doc
from earley.render.wording.phrases import more_readings, number_of, parse_notes, reading_title
from grammar.probabilities import spelt


def parse_blocks(report: ParseReport) -> Iterator[doc.Block]:
    """Yield the verdict, and then the readings, or the cause of a rejection."""
    yield _verdict(report.sentence, report.count, report.is_uncounted)
    yield doc.Indented(note_blocks(report))
    if report.diagnosis:
        from earley.render.documents.diagnoses import brief_causes  # here to keep start-up short

        yield doc.Indented([brief_causes(report.diagnosis)])
    if report.log_total_probability is not None and report.count and report.count > 1:
        yield doc.Prose(f"  total probability {spelt(report.log_total_probability, 4)}", "faint")
    yield doc.Pages(
        [doc.Gap(), doc.picture(doc.MarkedTree(tree), reading_title(number, tree, report.count))]
        for number, tree in enumerate(report.trees, 1)
    )
    if report.trees and report.not_shown:
        # A notebook and the playground have no --limit, so only a terminal mentions it.
        more = doc.Prose(f"… and {number_of(report.not_shown, 'more reading')}", "faint")
        with_option = doc.Prose(f"… and {more_readings(report.not_shown)}", "faint")
        yield doc.Abridged([more], versions=[[doc.Gap(), with_option]])


def why_blocks(report: ParseReport, judges_star: bool = False) -> Iterator[doc.Block]:
    """Yield the verdict and the whole diagnosis.

    With `judges_star`, the verdict on a starred sentence is good if it has no reading.
    """
    if not report.diagnosis:
        yield from parse_blocks(report)
        return
    heading, causes = diagnosis_blocks(report.diagnosis)
    if judges_star and report.is_unwanted:
        verdict = doc.Prose("no reading, as it should be", "good")
        if count := report.diagnosis.count:
            verdict = doc.Prose(f"{number_of(count, 'reading')}, but it should have none", "bad")
        heading = doc.Verdict(report.sentence, verdict)
    yield heading
    yield causes
    yield doc.Indented(note_blocks(report))


def diagnosis_blocks(diagnosis: Diagnosis) -> tuple[doc.Block, doc.Block]:
    from earley.render.documents.diagnoses import full_causes  # here to keep start-up short

    return _verdict(diagnosis.sentence, diagnosis.count), full_causes(diagnosis)


def note_blocks(report: ParseReport) -> list[doc.Block]:
    return [doc.Prose(note, "warning") for note in parse_notes(report)]


def _verdict(sentence: str, count: int | float | None, is_uncounted: bool = False) -> doc.Block:
    if is_uncounted:
        return doc.Verdict(sentence, doc.Prose("the best reading; the count is unknown", "good"))
    if count is None:
        return doc.Verdict(sentence, doc.Prose("no answer", "bad"))
    return doc.Verdict(sentence, doc.Prose(number_of(count, "reading"), "good" if count else "bad"))
