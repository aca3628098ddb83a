"""What `print` and notebooks show, and what `earley.draw` returns."""

from collections.abc import Iterator
from itertools import chain
from typing import TypeAlias

from earley.authoring.comparison.comparer import Comparison
from earley.authoring.repairs.data import Repair, RepairReport
from earley.authoring.reports.parsing import report_result
from earley.authoring.suites.running import SuiteReport
from earley.diagnosis.data import Diagnosis
from earley.parsing.classroom.traces import Trace
from earley.parsing.trees import Tree
from earley.render.documents import composing
from earley.render.documents.blocks import Block, Pictures
from earley.render.documents.figures import structure_figure
from earley.render.documents.tables import table_blocks
from earley.render.documents.traces import trace_blocks
from earley.render.formats import FORMATS, document_in, html
from earley.render.text.diagnoses import diagnosis_lines
from earley.render.text.repairs import comparison_lines, repair_lines, report_lines
from earley.render.text.reports import parse_lines, suite_lines
from earley.render.text.tables import block_lines
from earley.render.text.traces import trace_pages
from earley.result import Result
from earley.strategies.parse_table import ParseTable
from fstruct import FStruct

Drawable: TypeAlias = (
    FStruct
    | Tree
    | Result
    | Diagnosis
    | Trace
    | SuiteReport
    | Repair
    | RepairReport
    | Comparison
    | ParseTable
)
_READINGS = 5


def draw(thing: Drawable, format: str) -> str:
    """Return `thing` as the text of a file in `format`: "svg", "html", "latex" or "dot"."""
    if format not in FORMATS:
        raise ValueError(f"there is no format {format!r}; choose from {', '.join(FORMATS)}")
    return document_in(format, _blocks(thing))


def as_html(thing: Drawable) -> str:
    return html.fragment(_blocks(thing))


def as_string(thing: Drawable) -> str:
    match thing:
        case Trace():
            lines = chain(*trace_pages(thing, None))
        case Diagnosis():
            lines = chain(diagnosis_lines(thing, None))
        case SuiteReport():
            lines = chain(suite_lines(thing, None))
        case Repair():
            lines = chain(repair_lines(thing, None))
        case RepairReport():
            lines = chain(report_lines(thing, None))
        case Comparison():
            lines = chain(comparison_lines(thing, None))
        case ParseTable():
            lines = chain(block_lines(table_blocks(thing), None))
        case FStruct() | Tree():
            return str(thing)
        case Result():
            lines = chain(parse_lines(report_result(thing, trees=_READINGS, explanations=1), None))
    return "\n".join(row.plain for row in lines)


def _blocks(thing: Drawable) -> Iterator[Block]:
    match thing:
        case FStruct():
            return iter([Pictures([("", structure_figure(thing))])])
        case Tree():
            return composing.tree_blocks(thing)
        case Result():
            return composing.parse_blocks(report_result(thing, trees=_READINGS, explanations=1))
        case Diagnosis():
            return composing.diagnosis_blocks(thing)
        case Trace():
            return trace_blocks(thing)
        case SuiteReport():
            return composing.suite_blocks(thing)
        case Repair():
            return composing.diff_blocks(thing)
        case RepairReport():
            return composing.repair_blocks(thing)
        case Comparison():
            return composing.comparison_blocks([thing])
        case ParseTable():
            return table_blocks(thing)
    raise TypeError(f"a {type(thing).__name__} cannot be drawn")
