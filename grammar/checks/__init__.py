"""Finds the mistakes in a grammar that loads. Each module looks for one family of them.

A check yields a `Finding` with a code, the text that is wrong and a hint. Where the hint says
exactly what to write, the finding also has that as a fix, which editors offer; `rule_text` finds
the place for it. A new family goes into `_FAMILIES`, and its codes into `docs/debugging.md`.

The time of a check must grow as the grammar does. So a search among all names or rules has an
index, or is made only for the first few findings, or has a `Budget`. A check whose budget is spent
reports less, and never something wrong.
"""

from collections.abc import Iterable

from grammar.checks import (
    categories,
    cycles,
    dead_rules,
    misspellings,
    probabilities,
    redundant_rules,
    terms,
    variables,
)
from grammar.checks.findings import Finding
from grammar.grammar import Grammar, require_grammar

_FAMILIES = (
    categories,
    redundant_rules,
    dead_rules,
    variables,
    misspellings,
    cycles,
    probabilities,
    terms,
)
"""Each of these modules has a function `findings(grammar)`."""


def check(grammar: Grammar) -> list[Finding]:
    """Return the findings in text order. An error is surely a mistake; a warning probably is."""
    require_grammar(grammar)
    order = {file: index for index, file in enumerate(grammar.files)}
    return sorted(_findings(grammar), key=lambda f: (order.get(f.file, -1), f.line, f.column))


def _findings(grammar: Grammar) -> Iterable[Finding]:
    if grammar.typed:
        from grammar.checks.typed import typed_findings  # imported here to keep start-up short

        return typed_findings(grammar.typed)
    findings: dict[tuple[str, str], Finding] = {}  # the same hint at one place is given once
    for family in _FAMILIES:
        for finding in family.findings(grammar):
            findings.setdefault((finding.place, finding.hint), finding)
    return findings.values()
