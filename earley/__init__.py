"""Parsing with feature grammars.

The three mechanisms are `chart` (the parser), `deduction` and `transitions`. Each of them
stores its readings in a packed `forest`.
"""

from typing import TYPE_CHECKING, Any

from earley import name_conflicts as _name_conflicts  # noqa: F401  (must be imported first)

# isort: split
from earley.errors import StrategyError
from earley.parser import Parser
from earley.parsing.displayable import show_with
from earley.parsing.trees import Tree
from earley.result import Result
from fstruct import EarleyError, LimitError, Limits
from fstruct.support.lazy_exports import lazily

if TYPE_CHECKING:
    from earley.authoring.comparison.comparer import Comparison, compare
    from earley.authoring.generation import generate
    from earley.authoring.repairs.data import Repair, RepairReport
    from earley.authoring.repairs.repairing import repair
    from earley.authoring.suites import SuiteReport, run_suite
    from earley.diagnosis.data import Diagnosis
    from earley.parsing.classroom.traces import Trace
    from earley.parsing.trees.binarization import binarize, unbinarize
    from earley.render.showing import draw
    from earley.strategies.parse_table import ParseTable, parse_table
else:
    __getattr__ = lazily(
        __name__,
        {
            "binarize": "earley.parsing.trees.binarization",
            "unbinarize": "earley.parsing.trees.binarization",
            "compare": "earley.authoring.comparison.comparer",
            "Comparison": "earley.authoring.comparison.comparer",
            "repair": "earley.authoring.repairs.repairing",
            "Repair": "earley.authoring.repairs.data",
            "RepairReport": "earley.authoring.repairs.data",
            "Diagnosis": "earley.diagnosis.data",
            "generate": "earley.authoring.generation",
            "draw": "earley.render.showing",
            "SuiteReport": "earley.authoring.suites",
            "run_suite": "earley.authoring.suites",
            "ParseTable": "earley.strategies.parse_table",
            "parse_table": "earley.strategies.parse_table",
            "Trace": "earley.parsing.classroom.traces",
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
