"""Finds the mistakes in a grammar that loads. Each module looks for one family of them.

A check yields a `Finding` with a code, the text that is wrong and a hint. Where the hint says
exactly what to write, the finding also has that as a fix, which editors offer; `RuleText` finds
the place for it. A new check goes into `_CHECKS`, and its codes into `docs/debugging.md`.

The time of a check must grow as the grammar does. So a search among all names or rules has an
index, or is made only for the first few findings, or has a `Budget`. A check whose budget is spent
reports less, and never something wrong.
"""

from grammar.checks import (
    categories,
    dead_rules,
    features,
    probabilities,
    redundant_rules,
    unused_features,
)
from grammar.checks.findings import Finding
from grammar.grammar import Grammar, require_grammar

_CHECKS = (
    categories.findings,
    redundant_rules.duplicates,
    redundant_rules.stray_bars,
    dead_rules.findings,
    features.findings,
    unused_features.findings,
    categories.cycles,
    probabilities.findings,
    features.applied_formulas,
)


def check(grammar: Grammar) -> list[Finding]:
    """Return the findings in text order. An error is surely a mistake; a warning probably is."""
    require_grammar(grammar)
    if grammar.typed:
        from grammar.checks.typed import typed_findings  # imported here to keep start-up short

        findings = list(typed_findings(grammar.typed))
    else:
        distinct: dict[tuple[str, str], Finding] = {}  # the same hint at one place is given once
        for find in _CHECKS:
            for finding in find(grammar):
                distinct.setdefault((finding.place, finding.hint), finding)
        findings = list(distinct.values())
    order = {file: index for index, file in enumerate(grammar.files)}
    return sorted(findings, key=lambda f: (order.get(f.file, -1), f.line, f.column))
