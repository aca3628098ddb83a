"""The document for the unification of two structures."""

from collections.abc import Iterator

from earley.authoring.reports import UnifyReport
from earley.render.documents.blocks import Block, Gap, MarkedStructure, Pictures, Prose, TonedLine


def unify_blocks(report: UnifyReport) -> Iterator[Block]:
    structures = {"A": report.left, "B": report.right}
    if report.result is not None:
        structures["A ⊔ B"] = report.result
    path = report.clashes[0].path if report.clashes else None
    subjects = [(title, MarkedStructure(each, path)) for title, each in structures.items()]
    yield Pictures(subjects, caption_tone="title")
    yield Gap()
    if report.result is not None:
        pieces = Prose("They unify: ", "good"), str(report.result)
        yield TonedLine(pieces, hanging="", tone="good")
    for clash in report.clashes:
        yield TonedLine([Prose("They do not unify: ", "bad"), f"{clash}."], hanging="", tone="bad")
    if report.left_subsumes and report.right_subsumes:
        yield Prose("Each subsumes the other: they are equal.")
    elif report.left_subsumes:
        yield Prose("A subsumes B: it is more general.")
    elif report.right_subsumes:
        yield Prose("B subsumes A: it is more general.")
    else:
        yield Prose("Neither subsumes the other.")
