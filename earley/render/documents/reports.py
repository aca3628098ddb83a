"""The short documents: the findings of `check`, a unification, and the scores of a model."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from earley.authoring.reports import UnifyReport
from earley.render.documents import blocks as doc
from earley.render.wording.phrases import number_of
from grammar import Finding
from grammar.files.locating import short_name

if TYPE_CHECKING:
    from earley.treebank import Evaluation, ParserScores

_FEW_FINDINGS = 20  # so many are always shown in full
_MAX_PER_KIND = 5  # enough to see what a kind of finding is about


def finding_blocks(findings: Sequence[Finding], show_all: bool) -> Iterator[doc.Block]:
    """Yield `findings`, and then a summary.

    If there are many, only the first few of each kind are shown, unless `show_all` is set.
    """
    seen: Counter[str] = Counter()
    most = len(findings) if show_all or len(findings) <= _FEW_FINDINGS else _MAX_PER_KIND
    for finding in findings:
        seen[finding.code] += 1
        if seen[finding.code] <= most:
            yield from _finding(finding)
    for code, count in seen.items():
        if count > most:
            yield doc.Prose(f"… and {count - most} more of [{code}]; --all shows them", "faint")
    if findings:
        errors = len([finding for finding in findings if finding.severity == "error"])
        warnings = number_of(len(findings) - errors, "warning")
        yield doc.Prose(f"{number_of(errors, 'error')}, {warnings}")


def _finding(finding: Finding) -> Iterator[doc.Block]:
    place = short_name(finding.file) + finding.place.removeprefix(finding.file)
    severity = doc.Prose(finding.severity, "bad" if finding.severity == "error" else "warning")
    code = doc.Prose(f"[{finding.code}]", "faint")
    yield doc.TonedLine([f"{place}: ", severity, f": {finding.message} ", code])
    *source, hint = finding.excerpt() or [""]
    for text in source:
        yield doc.TonedLine([text], hanging=None)
    yield doc.TonedLine([hint], hanging=doc.HINT_MARGIN)


def unify_blocks(report: UnifyReport) -> Iterator[doc.Block]:
    structures = {"A": report.left, "B": report.right}
    if report.result is not None:
        structures["A ⊔ B"] = report.result
    path = report.clashes[0].path if report.clashes else None
    subjects = [(title, doc.MarkedStructure(each, path)) for title, each in structures.items()]
    yield doc.Pictures(subjects, caption_tone="title")
    yield doc.Gap()
    if report.result is not None:
        pieces = doc.Prose("They unify: ", "good"), str(report.result)
        yield doc.TonedLine(pieces, hanging="", tone="good")
    for clash in report.clashes:
        pieces = doc.Prose("They do not unify: ", "bad"), f"{clash}."
        yield doc.TonedLine(pieces, hanging="", tone="bad")
    if report.left_subsumes and report.right_subsumes:
        yield doc.Prose("Each subsumes the other: they are equal.")
    elif report.left_subsumes:
        yield doc.Prose("A subsumes B: it is more general.")
    elif report.right_subsumes:
        yield doc.Prose("B subsumes A: it is more general.")
    else:
        yield doc.Prose("Neither subsumes the other.")


def score_blocks(evaluation: "Evaluation") -> Iterator[doc.Block]:
    yield from _score_table("gold tags", evaluation)
    if evaluation.predicted_tags and (tagger := evaluation.tagger):
        yield doc.Gap()
        yield from _score_table("predicted tags", evaluation.predicted_tags)
        yield doc.Gap()
        text = f"tagger accuracy: {tagger.accuracy:.1f}% of {number_of(tagger.words, 'word')}"
        if tagger.unseen_accuracy is None:
            yield doc.Prose(f"{text}; none is unseen")
        else:
            unseen = number_of(tagger.unseen_words, "unseen word")
            yield doc.Prose(f"{text}; {tagger.unseen_accuracy:.1f}% of {unseen}")


def _score_table(title: str, scores: "ParserScores") -> Iterator[doc.Block]:
    """Yield lines with fixed columns, so that the tables of several runs line up."""
    columns = f"{'sentences':>10}{'coverage':>10}{'precision':>11}{'recall':>8}{'F1':>7}"
    yield doc.TonedLine([doc.Prose(f"{title:<15}{columns}", "faint")], hanging=None)
    by_length = {each.max_length: each for each in (scores.up_to_40, scores)}
    for length, row in by_length.items():
        text = f"up to {length:<9}{row.sentences:>10}"
        if row.sentences:
            text += f"{row.coverage:>10.1f}{row.precision:>11.1f}{row.recall:>8.1f}{row.f1:>7.1f}"
        yield doc.TonedLine([text], hanging=None)
    yield doc.Prose(f"{scores.words_per_second:,.0f} words a second")
