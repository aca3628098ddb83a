"""Parsing with feature grammars."""

from earley.diagnosis.data import Diagnosis
from earley.generation import generate
from earley.parser import Parser
from earley.result import Result
from earley.tree import Tree
from fstruct import EarleyError, LimitError, Limits

__all__ = [
    "Diagnosis",
    "EarleyError",
    "LimitError",
    "Limits",
    "Parser",
    "Result",
    "Tree",
    "generate",
]
