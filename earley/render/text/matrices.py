"""Attribute-value matrices, and the unification of two of them."""

from collections.abc import Iterator

from rich.cells import cell_len
from rich.text import Text

from earley.authoring.reports.unifying import UnifyReport
from earley.render.text.lines import BAD, GOOD, NAME, STRONG, line, padded, paragraph, side_by_side
from earley.render.wording.phrases import subsumption
from fstruct import FStruct
from fstruct.display.any_matrix import matrix_of
from fstruct.display.matrix import Matrix
from fstruct.structure import graph_of
from fstruct.values.graph import Path

_TAG = "reverse"


def matrix_lines(structure: FStruct, marked: Path | None = None) -> list[Text]:
    """Return the lines that draw `structure` as a matrix.

    The path `marked` is highlighted, and an arrow points at the row where it ends.
    """
    rows = _block(matrix_of(graph_of(structure), marked), is_end=False)
    return [text + line((" ←", BAD)) if is_end else text for text, is_end in rows]


def _block(matrix: Matrix, is_end: bool) -> list[tuple[Text, bool]]:
    """Return the lines of `matrix`, each with a flag: whether the marked path ends in it."""
    tag = line((f"[{matrix.tag}]", _TAG)) if matrix.tag else Text()
    if not matrix.rows:
        text = line((matrix.text, BAD if is_end else ""))
        return [(tag + Text(" " * bool(tag and text)) + text, is_end)]
    inner = [(line((matrix.text, NAME)), False)] if matrix.text else []
    labels = max(cell_len(line(row.label).plain) for row in matrix.rows) + 1
    for label, value, is_marked in matrix.rows:
        ends_here = is_marked and not any(row.is_marked for row in value.rows)
        heading = line((label, BAD if is_marked else ""))
        for number, (text, ends) in enumerate(_block(value, ends_here)):
            inner.append((padded(Text() if number else heading, labels) + text, ends))
    width = max(text.cell_len for text, _ in inner)
    brackets = ["[]"] if len(inner) == 1 else ["⎡⎤", *["⎢⎥"] * (len(inner) - 2), "⎣⎦"]
    rows = []
    for number, ((text, ends), pair) in enumerate(zip(inner, brackets, strict=True)):
        before = padded(Text() if number else tag, tag.cell_len)
        rows.append(
            (before + pair[0] + padded(text, width) + pair[1], ends or (is_end and not number))
        )
    return rows


def unify_lines(report: UnifyReport, width: int | None) -> Iterator[Text]:
    marked = report.clashes[0].path if report.clashes else None
    blocks = [
        [line((title, STRONG)), *matrix_lines(structure, marked)]
        for title, structure in report.structures
    ]
    yield from side_by_side(blocks, width)
    yield Text()
    if report.result is not None:
        yield from paragraph(("They unify: ", GOOD), str(report.result), width=width)
    for clash in report.clashes:
        yield from paragraph(("They do not unify: ", BAD), f"{clash}.", width=width)
    yield line(subsumption(report.left_subsumes, report.right_subsumes))
