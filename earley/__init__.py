"""Parsing with feature grammars."""

from earley.binarization import binarize, unbinarize
from earley.diagnosis.data import Diagnosis
from earley.errors import StrategyError
from earley.generation import generate
from earley.parser import Parser
from earley.result import Result
from earley.traces import Trace
from earley.tree import Tree
from fstruct import EarleyError, LimitError, Limits

__all__ = [
    "Diagnosis",
    "EarleyError",
    "LimitError",
    "Limits",
    "Parser",
    "Result",
    "StrategyError",
    "Trace",
    "Tree",
    "binarize",
    "generate",
    "unbinarize",
]
