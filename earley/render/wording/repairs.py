"""Repairs and comparisons in words, for every format."""

from collections.abc import Iterator, Sequence

from earley.authoring.comparison.comparer import Comparison
from earley.authoring.repairs.data import AlikeWords, RepairReport
from earley.render.wording.phrases import number_of, quoted

_MAX_ALIKE = 3  # the pairs of sentences that are named as indistinguishable


def repair_heading(report: RepairReport) -> str:
    total = number_of(len(report.cases), "sentence")
    if not report.failures:
        return f"There is nothing to repair: {len(report.cases)} passed, 0 failed."
    failed = len(report.failures)
    return f"Of {total}, {failed} {'fails' if failed == 1 else 'fail'}."


def repair_ending(report: RepairReport) -> Iterator[str]:
    """Yield what is said after the repairs, or in their place."""
    if report.repairs:
        which = "this" if len(report.repairs) == 1 else "each of these"
        total = len(report.cases)
        few = {1: "the sentence passes", 2: "both sentences pass"}
        yield f"With {which}, {few.get(total, f'all {total} sentences pass')}."
    elif report.failures:
        yield "No small edit was found after which all of them pass."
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
