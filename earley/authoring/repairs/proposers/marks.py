"""Proposes that a daughter be optional or repeated, or that it no longer be.

Only an author who writes such daughters is told to write more of them.
"""

from collections.abc import Iterator

from earley.authoring.repairs.version import Proposal, Version
from grammar.notation.editing.grammar_text import WrittenRule

OTHER_MARK = 5.0
_FIRST_MARK, _PER_CHANGE = 6.0, 1.0
_MEANINGS = {
    (False, False): "must be there exactly once",
    (True, False): "may be left out, but not repeated",
    (False, True): "may be repeated, but not left out",
    (True, True): "may be left out or repeated",
}
"""The keys say whether the daughter is optional, and whether it repeats."""


def proposals(version: Version) -> Iterator[Proposal]:
    if any(rule.origin for rule in version.grammar.rules):
        rules = {id(rule): rule for rule in version.rules_of_bad_readings}
        if version.failures_of("too few"):
            rules |= {id(rule): rule for rule in version.usable_rules}
        written = [version.text.of(rule) for rule in rules.values() if not rule.word]
        writes_question_marks = any(
            version.text.text(rule.line, *spot.value.outer).endswith("?")
            for rule in written
            for spot in rule.daughters
        )
        for rule in written:
            yield from _other_marks(version, rule, "{}?" if writes_question_marks else "({})")


def _other_marks(version: Version, rule: WrittenRule, optional: str) -> Iterator[Proposal]:
    text = version.text
    forms = {
        (False, False): "{}",
        (True, False): optional,
        (False, True): "{}+",
        (True, True): "{}*",
    }
    for spot in rule.daughters:
        last = text.text(rule.line, *spot.value.outer)[-1] if spot.value.marked else " "
        old = last in ")?*", last in "*+"
        name = spot.value.name or text.text_of(spot)
        for new in (kind for kind in forms if kind != old):
            changes = (old[0] != new[0]) + (old[1] != new[1])
            yield Proposal(
                (OTHER_MARK if spot.value.marked else _FIRST_MARK) + _PER_CHANGE * changes,
                (text.change(rule.line, *spot.value.outer, forms[new].format(text.text_of(spot))),),
                f"In {rule.rule.name}, {name} {_MEANINGS[new]}.",
                f"How often may each daughter of {rule.rule.name} occur?",
            )
