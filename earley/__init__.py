"""Parsing with feature grammars.

The three mechanisms are `chart` (the parser), `deduction` and `transitions`. All leave a
`forest`.
"""

from typing import TYPE_CHECKING

from earley import shadowing as _shadowing  # noqa: F401  (it must come first)
from earley.errors import StrategyError
from earley.parser import Parser
from earley.result import Result
from earley.tree import Tree
from fstruct import EarleyError, LimitError, Limits
from fstruct.exports import lazily

if TYPE_CHECKING:
    from earley.binarization import binarize, unbinarize
    from earley.diagnosis.data import Diagnosis
    from earley.generation import generate
    from earley.render.showing import draw
    from earley.suites import SuiteReport, run_suite
    from earley.traces import Trace
else:
    __getattr__ = lazily(
        __name__,
        {
            "binarize": "earley.binarization",
            "unbinarize": "earley.binarization",
            "Diagnosis": "earley.diagnosis.data",
            "generate": "earley.generation",
            "draw": "earley.render.showing",
            "SuiteReport": "earley.suites",
            "run_suite": "earley.suites",
            "Trace": "earley.traces",
        },
    )

__all__ = [
    "Diagnosis",
    "EarleyError",
    "LimitError",
    "Limits",
    "Parser",
    "Result",
    "StrategyError",
    "SuiteReport",
    "Trace",
    "Tree",
    "binarize",
    "draw",
    "generate",
    "run_suite",
    "unbinarize",
]
