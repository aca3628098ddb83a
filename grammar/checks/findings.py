"""`Finding`, the result of a check, and helpers that the checks share."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from fstruct.errors import NotationError, Problem
from grammar.files.source import Source
from grammar.grammar import Grammar
from grammar.rule import Rule

Severity: TypeAlias = Literal["error", "warning"]


@dataclass(frozen=True, kw_only=True)
class Finding(Problem):
    """What `check` has found. `code` names its kind, and `hint` says what to try."""

    severity: Severity
    code: str


def finding(
    severity: Severity,
    code: str,
    source: Source,
    message: str,
    hint: str,
    *,
    at: str = "",
    right: bool = False,
    offset: int | None = None,
) -> Finding:
    """Return a finding that points at the text `at` in the rule, or else at the rule's start.

    With `right`, only the right side of the rule is searched for `at`. An `offset` in the statement
    takes the place of the rule's start.
    """
    text, offset = source.statement.text, source.offset if offset is None else offset
    if at:
        name = re.escape(at).replace("_", "[_ ]")  # in BNF, noun_phrase is written <noun phrase>
        word = re.compile(rf"""(?<![\w?'"]){name}(?![\w'"])|(?<=='){name}(?=')""")
        in_mother = None if right else word.search(text, 0, source.head)
        match = in_mother or word.search(text, source.start, source.stop or len(text))
        offset = match.start() if match else offset
    problem = source.statement.problem(NotationError(offset, message, hint))
    return Finding(**{**vars(problem), "code": code}, severity=severity)


def written_rules(grammar: Grammar) -> list[Rule]:
    """Return the rules that have features. Entries that share a line and a category count once."""
    rules = (rule.as_written for rule in grammar.rules if not rule.is_plain)
    return list({(id(rule.graph), rule.file, rule.line): rule for rule in rules}.values())
