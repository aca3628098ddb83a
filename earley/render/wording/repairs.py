"""Repairs and comparisons in words, for every format."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from earley.authoring.comparison.comparer import Comparison
from earley.authoring.repairs.data import AlikeWords, Reason, Repair, RepairReport
from earley.render.wording.phrases import listing, number_of, quoted
from grammar.files.bundled import short_name

_MOST_ALIKE = 3


class DiffLine(NamedTuple):
    """`place` is the number of the line, with the name of its file if there are several."""

    place: str
    sign: Literal["-", "+"]
    text: str


def reason_place(reason: Reason) -> str:
    return f"{short_name(reason.file)}:{reason.line}"


def diff_lines(repair: Repair) -> Iterator[DiffLine]:
    files = {edit.file for edit in repair.edits} | {reason.file for reason in repair.reasons}
    for file, number, old, new in repair.edits:
        place = f"{short_name(file)}:{number}" if len(files) > 1 else str(number)
        if old is not None:
            yield DiffLine(place, "-", old)
        if new is not None:
            yield DiffLine(place if old is None else "", "+", new)


def witness_sentence(repair: Repair) -> str:
    """Return what tells `repair` apart from the first one, or "" if nothing is known."""
    if repair.witness is None:
        return ""
    verb = "accepts" if repair.witness.is_accepted else "rejects"
    return f"Unlike repair 1, this {verb} {quoted(repair.witness.sentence)}."


def repair_heading(report: RepairReport) -> str:
    total = number_of(len(report.cases), "sentence")
    if not report.failures:
        return f"There is nothing to repair: {len(report.cases)} passed, 0 failed."
    return f"Of {total}, {len(report.failures)} {'fail' if report.failures[1:] else 'fails'}."


def repair_ending(report: RepairReport) -> Iterator[str]:
    """Yield what is said after the repairs, or in their place."""
    if report.repairs:
        which = "each of these" if report.repairs[1:] else "this"
        total = len(report.cases)
        yield f"With {which}, " + (
            {1: "the sentence passes.", 2: "both sentences pass."}.get(
                total, f"all {total} sentences pass."
            )
        )
    elif report.failures:
        yield "No small edit was found after which all of them pass."
    yield from map(_alike, report.alike_words[:_MOST_ALIKE])
    if any(alike.words for alike in report.alike_words):
        yield (
            "Give these words a feature with different values, "
            "and let the rules pass it on and test it."
        )
    if report.gave_up:
        yield "The search has used up its budget; --max-search-steps N gives it more."


def _alike(alike: AlikeWords) -> str:
    good, bad = quoted(alike.good.sentence), quoted("*" + alike.bad.sentence)
    if not alike.words:
        return f"The suite has both {good} and {bad}."
    pairs = [
        f"{quoted(one)} and {quoted(other)} have one category, {category}"
        for (one, other), category in zip(alike.words, alike.categories, strict=True)
    ]
    return (
        f"The grammar cannot tell {good} from {bad}: {'; '.join(pairs)}. "
        "The suite needs them to differ."
    )


def comparison_verdict(comparison: Comparison) -> str:
    if comparison.error:
        return "never ends" if comparison.is_over_limit else "does not load"
    kinds = ["accepts too little"] * bool(comparison.missing) + ["accepts too much"] * bool(
        comparison.extra
    )
    return listing(kinds) if kinds else "no difference found"


def comparison_reach(comparison: Comparison) -> str:
    """Return how far the comparison has looked."""
    if comparison.error:
        return comparison.error
    text = f"All sentences of up to {number_of(comparison.checked_up_to, 'word')} were compared"
    if not comparison.checked_up_to and not comparison.exhaustive:
        return "Only random sentences were compared."
    if not comparison.checked_up_to:
        return "Only the empty sentence was compared."
    return text + ("." if comparison.exhaustive else ", and random longer ones.")


def suite_score(comparison: Comparison) -> str:
    return (
        ""
        if comparison.passed is None
        else f"{comparison.passed} passed, {comparison.failed} failed"
    )


def comparison_table(comparisons: Sequence[Comparison]) -> list[list[str]]:
    """Return a header, and a row for each grammar."""
    has_suite = any(each.passed is not None for each in comparisons)
    header = ["grammar", "verdict", *["passed", "failed"] * has_suite, "missing", "extra"]
    rows = [
        [
            each.grammar,
            comparison_verdict(each),
            *[str(each.passed), str(each.failed)] * has_suite,
            *("; ".join(s or "ε" for s in sentences) for sentences in (each.missing, each.extra)),
            str(each.checked_up_to),
            "yes" if each.exhaustive else "no",
            each.error or "",
        ]
        for each in comparisons
    ]
    return [[*header, "checked_up_to", "exhaustive", "error"], *rows]
