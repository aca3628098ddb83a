"""Parsing with feature grammars.

The three mechanisms are `chart` (the parser), `deduction` and `transitions`. Each of them
stores its readings in a packed `forest`.
"""

from typing import TYPE_CHECKING, Any

from earley import name_conflicts as _name_conflicts  # noqa: F401  (must be imported first)

# isort: split
from earley.displayable import show_with
from earley.errors import StrategyError
from earley.parser import Parser
from earley.result import Result
from earley.tree import Tree
from fstruct import EarleyError, LimitError, Limits
from fstruct.support.lazy_exports import lazily

if TYPE_CHECKING:
    from earley.binarization import binarize, unbinarize
    from earley.classroom.traces import Trace
    from earley.comparison.comparer import Comparison, compare
    from earley.diagnosis.data import Diagnosis
    from earley.generation import generate
    from earley.render.showing import draw
    from earley.repairs.data import Repair, RepairReport
    from earley.repairs.search import repair
    from earley.reports.suites import SuiteReport, run_suite
    from earley.reports.tables import ParseTable, parse_table
else:
    __getattr__ = lazily(
        __name__,
        {
            "binarize": "earley.binarization",
            "unbinarize": "earley.binarization",
            "compare": "earley.comparison.comparer",
            "Comparison": "earley.comparison.comparer",
            "repair": "earley.repairs.search",
            "Repair": "earley.repairs.data",
            "RepairReport": "earley.repairs.data",
            "Diagnosis": "earley.diagnosis.data",
            "generate": "earley.generation",
            "draw": "earley.render.showing",
            "SuiteReport": "earley.reports.suites",
            "run_suite": "earley.reports.suites",
            "ParseTable": "earley.reports.tables",
            "parse_table": "earley.reports.tables",
            "Trace": "earley.classroom.traces",
        },
    )

__all__ = [
    "Comparison",
    "Diagnosis",
    "EarleyError",
    "LimitError",
    "Limits",
    "ParseTable",
    "Parser",
    "Repair",
    "RepairReport",
    "Result",
    "StrategyError",
    "SuiteReport",
    "Trace",
    "Tree",
    "binarize",
    "compare",
    "draw",
    "generate",
    "parse_table",
    "repair",
    "run_suite",
    "unbinarize",
]


def _as_text(thing: Any) -> str:
    from earley.render.showing import as_string  # imported here to keep start-up short

    return as_string(thing)


def _as_html(thing: Any) -> str:
    from earley.render.showing import as_html  # imported here to keep start-up short

    return as_html(thing)


show_with(_as_text, _as_html)
