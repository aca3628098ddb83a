"""What `repair` and `compare` report."""

from collections.abc import Iterator

from rich.text import Text

from earley.authoring.comparison.comparer import Comparison
from earley.authoring.repairs.data import Repair, RepairReport
from earley.render.text.lines import BAD, FAINT, GOOD, STRONG, hanging, line, paragraph
from earley.render.wording import repairs as mending
from earley.render.wording.phrases import EMPTY_SENTENCE


def report_lines(
    report: RepairReport, width: int | None, only_hints: bool = False
) -> Iterator[Text]:
    yield from paragraph(
        (mending.repair_heading(report), BAD if report.failures else GOOD), width=width
    )
    if only_hints and report.repairs:
        hints = {(mending.reason_place(r), r.hint): None for each in report for r in each.reasons}
        first = len(report[0].reasons)
        for number, (place, hint) in enumerate(hints):
            yield from [Text(), line(("Or else:", FAINT))][: (number == 0) + 2 * (number == first)]
            yield from hanging(line((f"{place}: ", STRONG), hint), "", "    ", width)
        return
    for number, repair in enumerate(report, 1):
        yield Text()
        if len(report) > 1:
            yield line((f"Repair {number} of {len(report)}", FAINT))
        yield from repair_lines(repair, width)
    ending = list(mending.repair_ending(report))
    yield from [Text()] * bool(ending and report.repairs)
    yield from (row for text in ending for row in paragraph(text, width=width))


def repair_lines(repair: Repair, width: int | None) -> Iterator[Text]:
    """Yield the reasons and the diff. Its lines are not wrapped, so they can be copied."""
    for reason in repair.reasons:
        yield from hanging(
            line((f"{mending.reason_place(reason)}: ", STRONG), reason.text), "", "    ", width
        )
    diff = list(mending.diff_lines(repair))
    margin = max(5, *(len(each.place) + 2 for each in diff))
    for place, sign, text in diff:
        yield line(
            (f"{place:>{margin}} | ", FAINT),
            (f"{sign} {text}".rstrip(), BAD if sign == "-" else GOOD),
        )
    if witness := mending.witness_sentence(repair):
        yield from hanging(line(witness), "  ", "  ", width)


def comparison_lines(comparison: Comparison, width: int | None) -> Iterator[Text]:
    verdict = ", ".join(
        filter(None, [mending.comparison_verdict(comparison), mending.suite_score(comparison)])
    )
    title = line((f"{comparison.grammar}: ", STRONG), (verdict, GOOD if comparison else BAD))
    yield from hanging(title, "", "    ", width)
    for label, sentences in (("missing:", comparison.missing), ("extra:", comparison.extra)):
        for sentence in sentences:
            yield from hanging(line(sentence or EMPTY_SENTENCE), f"  {label:<9}", " " * 13, width)
    yield from hanging(line((mending.comparison_reach(comparison), FAINT)), "  ", "    ", width)
