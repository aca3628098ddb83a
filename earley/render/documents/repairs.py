"""The documents for repairs and comparisons: what `repair` and `compare` show."""

from collections.abc import Iterator, Sequence

from earley.authoring.comparison.comparer import Comparison
from earley.authoring.repairs.data import Reason, Repair, RepairReport
from earley.render.documents.blocks import Block, Gap, Prose, Row, Table, TonedLine
from earley.render.wording import repairs as wording
from earley.render.wording.phrases import EMPTY_SENTENCE, quoted
from grammar.files.locating import short_name


def repair_blocks(report: RepairReport, only_hints: bool = False) -> Iterator[Block]:
    """Yield each repair. With `only_hints`, yield where to look, and keep the edits secret."""
    heading = Prose(wording.repair_heading(report), "bad" if report.failures else "good")
    yield TonedLine([heading], hanging="", tone="title")
    if only_hints and report.repairs:
        yield from _hints(report)
        return
    for number, repair in enumerate(report, 1):
        yield Gap()
        if len(report) > 1:
            yield Prose(f"Repair {number} of {len(report)}", "faint")
        yield from diff_blocks(repair)
    if report.repairs:
        yield Gap()
    yield from map(Prose, wording.repair_ending(report))


def _hints(report: RepairReport) -> Iterator[Block]:
    """Yield the hints of the first repair, and then the further hints of the others."""
    hints = [(_place(reason), reason.hint) for repair in report for reason in repair.reasons]
    yield Gap()
    for number, (place, hint) in enumerate(dict.fromkeys(hints)):
        if number == len(report[0].reasons):
            yield Gap()
            yield Prose("Or else:", "faint")
        yield TonedLine([place, hint])


def _place(reason: Reason) -> Prose:
    return Prose(f"{short_name(reason.file)}:{reason.line}: ", "title")


def diff_blocks(repair: Repair) -> Iterator[Block]:
    """Yield the reasons for `repair`, its edits, and what tells it apart from the first one."""
    for reason in repair.reasons:
        yield TonedLine([_place(reason), reason.text])
    files = {edit.file for edit in repair.edits} | {reason.file for reason in repair.reasons}
    rows = []
    for file, number, old, new in repair.edits:
        place = f"{short_name(file)}:{number}" if len(files) > 1 else str(number)
        if old is not None:
            rows.append(Row([place, "-", old], "bad"))
        if new is not None:
            rows.append(Row([place if old is None else "", "+", new], "good"))
    yield Table(["line", "", ""], rows, "diff")
    if witness := repair.witness:
        verb = "accepts" if witness.is_accepted else "rejects"
        yield TonedLine([f"Unlike repair 1, this {verb} {quoted(witness.sentence)}."], "  ", "  ")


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
