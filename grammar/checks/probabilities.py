"""Probabilities that do not make a distribution."""

from collections.abc import Iterator

from grammar.analysis.probability_sums import TOLERANCE, distance_from_one, sum_of
from grammar.checks.findings import Finding, finding
from grammar.grammar import Grammar

HOW_TO_WRITE = "write one at the end of a rule, such as [0.3]; after a # it is only a comment"


def lacks_probabilities(grammar: Grammar) -> bool:
    """Return whether the name of the file promises probabilities that it does not have."""
    return any(file.lower().endswith(".pcfg") for file in grammar.files[:1]) and not grammar.costs


def findings(grammar: Grammar) -> Iterator[Finding]:
    if lacks_probabilities(grammar):
        message = "this file ends in .pcfg, but no rule has a probability"
        yield finding("warning", "no-probability", grammar.rules[0].source, message, HOW_TO_WRITE)
    if grammar.costs is None:
        return
    for name, indices in grammar.by_mother.items():
        rules = [grammar.rules[index] for index in indices]
        bare = next((rule for rule in rules if rule.probability is None), None)
        if bare:
            message = f"this rule for {name} has no probability, while others in the grammar have"
            hint = "write one at its end, such as [0.5]; until then it shares what is left of 1"
            yield finding("warning", "no-probability", bare.source, message, hint)
        total = sum_of(rules)
        if bare and total <= 1:
            continue  # the rules without a probability make up the rest
        if distance_from_one(rules) >= TOLERANCE:
            message = f"the probabilities of the rules for {name} sum to {total:.4g}, not to 1"
            hint = f"divide each by {total:.4g}" if total else "give some of them more than 0"
            yield finding("error", "probability-sum", rules[0].source, message, hint)
