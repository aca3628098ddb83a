"""The documents for repairs and comparisons: what `repair` and `compare` show."""

from collections.abc import Iterator, Sequence

from earley.authoring.comparison.comparer import Comparison
from earley.authoring.repairs.data import Repair, RepairReport
from earley.render.documents.blocks import Block, Gap, Prose, Row, Table, TonedLine
from earley.render.wording import hints
from earley.render.wording import repairs as wording
from earley.render.wording.phrases import EMPTY_SENTENCE
from grammar.files.locating import short_name


def repair_blocks(report: RepairReport, can_ask: bool = False) -> Iterator[Block]:
    """Yield each repair, and what is still open. `can_ask` is for the command line."""
    yield _heading(report)
    for number, repair in enumerate(report, 1):
        yield Gap()
        yield from diff_blocks(repair, number, len(report))
    if report.repairs:
        yield Gap()
    yield from map(Prose, wording.repair_ending(report, can_ask))


def hint_blocks(report: RepairReport, step: int) -> Iterator[Block]:
    """Yield one hint for the first repair, and keep the edits secret."""
    yield _heading(report)
    yield Gap()
    yield Prose(hints.hint_title(report[0], step), "title")
    yield TonedLine([hints.hint(report[0], report, step)], "  ", "  ")
    yield Gap()
    for text in hints.hint_ending(report, step):
        yield Prose(text, "faint")


def _heading(report: RepairReport) -> Block:
    heading = Prose(wording.repair_heading(report), "bad" if report.failures else "good")
    return TonedLine([heading], hanging="", tone="title")


def diff_blocks(repair: Repair, number: int = 1, total: int = 1) -> Iterator[Block]:
    """Yield the reasons for `repair`, its edits, and their effects. It is `number` of `total`."""
    if title := wording.repair_title(repair, number, total):
        yield Prose(title, "faint")
    for reason in repair.reasons:
        place = Prose(f"{short_name(reason.file)}:{reason.line}: ", "title")
        yield TonedLine([place, reason.text])
    yield Table(["line", "", ""], list(_diff_rows(repair)), "diff")
    for effect in wording.repair_effects(repair):
        yield TonedLine([effect], "  ", "    ")


def _diff_rows(repair: Repair) -> Iterator[Row]:
    """A new line has a number only if it does not go on from the row above it."""
    files = {edit.file for edit in repair.edits} | {reason.file for reason in repair.reasons}
    reached = None
    for file, number, old, new in repair.edits:
        place = f"{short_name(file)}:{number}" if len(files) > 1 else str(number)
        if old is not None:
            yield Row([place, "-", old], "bad")
        if new is not None:
            goes_on = old is not None or reached == (file, number)
            yield Row(["" if goes_on else place, "+", new], "good")
        reached = file, number if old is None else number + 1


def comparison_blocks(comparison: Comparison) -> Iterator[Block]:
    """Yield how one grammar differs from the first."""
    verdict = wording.comparison_verdict(comparison)
    if comparison.passed is not None:
        verdict += f", {comparison.passed} passed, {comparison.failed} failed"
    name = Prose(f"{comparison.grammar}: ", "title")
    yield TonedLine([name, Prose(verdict, "good" if comparison else "bad")])
    for label, sentences in (("missing:", comparison.missing), ("extra:", comparison.extra)):
        for sentence in sentences:
            yield TonedLine([sentence or EMPTY_SENTENCE], f"  {label:<9}", " " * 13)
    yield TonedLine([Prose(wording.comparison_reach(comparison), "faint")], "  ")


def overview_blocks(comparisons: Sequence[Comparison], first: str = "") -> Iterator[Block]:
    """Yield a table with a row for each grammar. The CSV format has the same table."""
    yield Prose(f"Compared with {first or 'the first grammar'}", "title")
    header, *table = wording.comparison_table(comparisons)
    rows = [
        Row(cells, "good" if comparison else "plain")
        for cells, comparison in zip(table, comparisons, strict=True)
    ]
    yield Table([name.replace("_", " ") for name in header], rows)
