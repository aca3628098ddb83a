"""The documents for a suite: what `test` shows."""

from collections.abc import Iterator, Sequence

from earley.authoring.suites import Outcome, SuiteReport
from earley.diagnosis.data import Place
from earley.render.documents import blocks as doc
from earley.render.documents.diagnoses import brief_causes, likeliest_places
from earley.render.documents.readings import note_blocks
from earley.render.wording.phrases import complaint, found_meanings
from grammar import Rule

_MAX_ENTRIES = 20  # no suite covers a large lexicon, so only so many unused entries are listed


def suite_blocks(report: SuiteReport) -> Iterator[doc.Block]:
    """Yield each failure and each warning, and a summary."""
    failed = len(report.failures)
    passed = len(report.outcomes) - failed
    summary = doc.Prose(f"{passed} passed, {failed} failed", "bad" if failed else "good")
    yield doc.Abridged([summary])  # a page opens at its top, but a terminal shows its last lines
    for outcome in report.outcomes:
        if text := complaint(outcome):
            verdict = doc.Prose(text, "warning" if outcome.passed else "bad")
            yield doc.Verdict(outcome.case.sentence, verdict, outcome.place)
        if not outcome.passed:
            yield doc.Indented(failure_blocks(outcome))
            yield doc.Gap()
    yield doc.Abridged([], versions=[[summary]])


def failure_blocks(outcome: Outcome) -> Iterator[doc.Block]:
    """Yield why a case fails: the cause, and the readings or the meanings that were found."""
    diagnosis = outcome.report.diagnosis
    trees = [doc.picture(doc.MarkedTree(tree)) for tree in outcome.report.trees]
    yield from note_blocks(outcome.report)
    if diagnosis:
        yield brief_causes(diagnosis)
    if meanings := found_meanings(outcome):
        yield from (doc.TonedLine([text], tone="code") for text in meanings)
        yield doc.Abridged(trees)
    elif not (diagnosis and diagnosis.unwanted_tree):
        yield from trees


def places_named(outcome: Outcome) -> list[Place]:
    """Return the lines of the grammar that a terminal names for `failure_blocks`."""
    if not outcome.report.diagnosis:
        return []
    places = likeliest_places(outcome.report.diagnosis)
    return [place for place in dict.fromkeys(places) if place.line]


def coverage_blocks(rules: Sequence[Rule], unused: Sequence[Rule]) -> Iterator[doc.Block]:
    """Yield the `unused` ones of `rules`, and then a summary."""
    entries = [rule for rule in unused if rule.is_entry]
    others = [rule for rule in unused if not rule.is_entry]
    if unused:
        yield doc.Prose("No sentence uses:", "title")
    for rule in others + entries[:_MAX_ENTRIES]:
        yield doc.TonedLine([f"{rule.source.place}: {rule.text}"], "  ", "      ")
    if len(entries) > _MAX_ENTRIES:
        hidden = len(entries) - _MAX_ENTRIES
        yield doc.Prose(f"  … and {hidden} more entries; --format json lists them", "faint")
    lexicon = len([rule for rule in rules if rule.is_entry])
    phrasal = len(rules) - lexicon
    used = f"{phrasal - len(others)} of {phrasal} rules and {lexicon - len(entries)} of {lexicon}"
    yield doc.Prose(f"{used} lexical entries used")
