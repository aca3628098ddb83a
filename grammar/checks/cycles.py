"""Categories that can be built from themselves with no further word."""

from collections.abc import Iterator

from grammar.analysis.cycles import unary_cycles
from grammar.checks.findings import Finding, finding
from grammar.grammar import Grammar


def findings(grammar: Grammar) -> Iterator[Finding]:
    for (first, *others), grows in unary_cycles(grammar):
        if first.builds_list and not others:
            message = "a repeated daughter can be empty, so a sentence has infinitely many readings"
            yield finding("warning", "cycle", first.source, message, "remove its empty rule")
            continue
        route = " -> ".join(rule.name for rule in (first, *others, first))
        message = f"{route} needs no word"
        if others:
            message += f" (with {', '.join(rule.source.place for rule in others)})"
        if grows:
            message += ", so a category grows without end"
        else:
            message += ", so a sentence has infinitely many readings"
        hint = "let one of the rules take a word, or change a feature"
        yield finding("warning", "cycle", first.source, message, hint)
