"""What `print` and notebooks show, and what `earley.draw` returns."""

from collections.abc import Iterable
from typing import TypeAlias

from earley.authoring.comparison.comparer import Comparison
from earley.authoring.repairs.data import Repair, RepairReport
from earley.authoring.reports import report_result
from earley.authoring.suites import SuiteReport
from earley.diagnosis.data import Diagnosis
from earley.parsing.classroom.traces import Trace
from earley.parsing.trees import Tree
from earley.render.documents import repairs
from earley.render.documents.blocks import Block, MarkedStructure, MarkedTree, picture
from earley.render.documents.readings import diagnosis_blocks, parse_blocks
from earley.render.documents.suites import suite_blocks
from earley.render.documents.tables import table_blocks
from earley.render.documents.traces import trace_blocks
from earley.render.formats import FORMATS, document_in, html, terminal
from earley.result import Result
from earley.strategies.parse_table import ParseTable
from fstruct import FStruct

_Report: TypeAlias = SuiteReport | Repair | RepairReport | Comparison
Drawable: TypeAlias = FStruct | Tree | Result | Diagnosis | Trace | ParseTable | _Report
_READINGS = 5  # of a result; more would bury the rest of a notebook


def draw(thing: Drawable, format: str) -> str:
    """Return `thing` as the text of a file in `format`: "svg", "html", "latex" or "dot"."""
    if format not in FORMATS:
        raise ValueError(f"there is no format {format!r}; choose from {', '.join(FORMATS)}")
    return document_in(format, _blocks(thing))


def as_html(thing: Drawable) -> str:
    return html.fragment(_blocks(thing))


def as_string(thing: Drawable) -> str:
    if isinstance(thing, Comparison):  # its row in the overview is too wide for a terminal
        return terminal.plain_text(repairs.comparison_blocks(thing))
    return terminal.plain_text(_blocks(thing))


def _blocks(thing: Drawable) -> Iterable[Block]:
    match thing:
        case FStruct():
            return [picture(MarkedStructure(thing))]
        case Tree():
            return [picture(MarkedTree(thing))]
        case Result():
            return parse_blocks(report_result(thing, trees=_READINGS, explanations=1))
        case Diagnosis():
            return diagnosis_blocks(thing)
        case Trace():
            return trace_blocks(thing)
        case SuiteReport():
            return suite_blocks(thing)
        case Repair():
            return repairs.diff_blocks(thing)
        case RepairReport():
            return repairs.repair_blocks(thing)
        case Comparison():
            return repairs.overview_blocks([thing])
        case ParseTable():
            return table_blocks(thing)
    raise TypeError(f"a {type(thing).__name__} cannot be drawn")
