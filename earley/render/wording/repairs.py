"""Repairs and comparisons in words, for every format."""

from collections.abc import Iterator, Sequence

from earley.authoring.comparison.comparer import Comparison
from earley.authoring.repairs.data import AlikeWords, Repair, RepairReport
from earley.render.wording.phrases import listing, number_of, quoted
from grammar import Case

_MAX_ALIKE = 3  # the pairs of sentences that are named as indistinguishable
_MAX_REMAINING = 5  # the failing lines that are quoted for a partial repair


def suite_line(case: Case) -> str:
    """Return `case` as a suite has it."""
    text = case.whole_text or case.sentence
    if case.written or case.readings is None:
        return case.written or text
    return f"{case.readings}: {text}" if case.readings else f"*{text}"


def repair_heading(report: RepairReport) -> str:
    total = number_of(len(report.cases), "sentence")
    if not report.failures:
        return f"There is nothing to repair: {len(report.cases)} passed, 0 failed."
    failed = len(report.failures)
    return f"Of {total}, {failed} {'fails' if failed == 1 else 'fail'}."


def repair_title(repair: Repair, number: int, total: int) -> str:
    """Return what stands above the reasons. Those of an unsure repair are only assumptions."""
    name = f"Repair {number} of {total}" if total > 1 else "This repair"
    if repair.sure:
        return name if total > 1 else ""
    return f"{name} is {'one' if number == 1 else 'another'} possibility. It assumes:"


def repair_effects(repair: Repair) -> Iterator[str]:
    """Yield what `repair` does besides mending the suite, and what it leaves to do."""
    effects = []
    if repair.newly_accepted:
        effects.append(f"newly accepts {listing(map(quoted, repair.newly_accepted))}")
    if repair.newly_rejected:
        effects.append(f"newly rejects {listing(map(quoted, repair.newly_rejected))}")
    if effects:
        yield f"Beyond the suite, it {', and '.join(effects)}."
    if witness := repair.witness:
        verb = "accepts" if witness.is_accepted else "rejects"
        yield f"Unlike repair 1, this {verb} {quoted(witness.sentence)}."
    yield from repair.notes
    if repair.remaining:
        lines = [quoted(suite_line(case)) for case in repair.remaining[:_MAX_REMAINING]]
        if len(repair.remaining) > _MAX_REMAINING:
            lines.append(f"{len(repair.remaining) - _MAX_REMAINING} more")
        yield f"It mends only a part. Still failing: {listing(lines)}."


def open_question(report: RepairReport, can_ask: bool = False) -> str:
    """Return what would help to choose a repair, or "". `can_ask` is for the command line."""
    if not report.repairs or report[0].sure:
        return ""
    if not report.questions:
        return "More good and starred sentences in the suite would help to decide."
    how = "Add it to the suite, with a * if it is bad"
    if can_ask:
        how += ", or answer with --ask"
    return f"To decide: is {quoted(report.questions[0])} a good sentence? {how}."


def action_title(repair: Repair, report: RepairReport) -> str:
    """Return the whole of a repair in one line, for the menu of an editor."""
    if repair.sure:
        return " ".join(["Repair:", repair.reason, *repair.notes])
    reasons = " ".join(reason.text for reason in repair.reasons)
    parts = [f"Possible repair, which assumes: {reasons}", *repair.notes]
    if repair.remaining:
        parts.append(f"It leaves {number_of(len(repair.remaining), 'failure')}.")
    if repair is report[0]:
        parts.append(open_question(report))
    return " ".join(filter(None, parts))


def repair_ending(report: RepairReport, can_ask: bool = False) -> Iterator[str]:
    """Yield what is said after the repairs, or in their place."""
    if whole := [repair for repair in report if not repair.remaining]:
        which = "this" if len(report) == 1 else "each of these"
        if len(whole) < len(report):
            which = "repair 1" if len(whole) == 1 else f"each of the first {len(whole)}"
        total = len(report.cases)
        few = {1: "the sentence passes", 2: "both sentences pass"}
        yield f"With {which}, {few.get(total, f'all {total} sentences pass')}."
    elif report.failures:
        yield "No small edit was found after which all of them pass."
    if question := open_question(report, can_ask):
        yield question
    yield from obstacles(report)


def obstacles(report: RepairReport) -> Iterator[str]:
    """Yield why no repair mends everything, as far as that is known."""
    yield from map(_alike, report.alike_words[:_MAX_ALIKE])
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
    if comparison.missing and comparison.extra:
        return "accepts too little and accepts too much"
    if comparison.missing:
        return "accepts too little"
    return "accepts too much" if comparison.extra else "no difference found"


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


def comparison_table(comparisons: Sequence[Comparison]) -> list[list[str]]:
    """Return a header, and a row for each grammar."""
    has_suite = any(each.passed is not None for each in comparisons)
    header = ["grammar", "verdict"]
    if has_suite:
        header += ["passed", "failed"]
    table = [[*header, "missing", "extra", "checked_up_to", "exhaustive", "error"]]
    for each in comparisons:
        row = [each.grammar, comparison_verdict(each)]
        if has_suite:
            row += [str(each.passed), str(each.failed)]
        for sentences in (each.missing, each.extra):
            row.append("; ".join(sentence or "ε" for sentence in sentences))
        row += [str(each.checked_up_to), "yes" if each.exhaustive else "no", each.error or ""]
        table.append(row)
    return table
