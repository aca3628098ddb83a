"""Grammars: the file format, and all that can be done with rules without a parser."""

from grammar.checks import check
from grammar.checks.findings import Finding
from grammar.errors import GrammarError, TransformError
from grammar.grammar import Grammar
from grammar.rule import Rule
from grammar.suite import Case, read_suite
from grammar.transforms import transform

__all__ = [
    "Case",
    "Finding",
    "Grammar",
    "GrammarError",
    "Rule",
    "TransformError",
    "check",
    "read_suite",
    "transform",
]
