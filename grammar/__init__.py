"""Grammars: the file format, and all that can be done with rules without a parser."""

from typing import TYPE_CHECKING

from fstruct.support.lazy_exports import lazily
from grammar.errors import GrammarError, TransformError
from grammar.grammar import Grammar
from grammar.notation.reader.suites import Case, read_suite
from grammar.rule import Rule

if TYPE_CHECKING:
    from grammar.checks import check
    from grammar.checks.findings import Finding
    from grammar.transforms import transform
else:
    __getattr__ = lazily(
        __name__,
        {
            "check": "grammar.checks",
            "Finding": "grammar.checks.findings",
            "transform": "grammar.transforms",
        },
    )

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
