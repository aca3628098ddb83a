"""`Finding`, the result of a check, and helpers that the checks share."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from fstruct.changes import Suggestion
from fstruct.errors import NotationError, Problem
from grammar.checks.rule_text import Excerpt, whole_rule
from grammar.files.source import Source
from grammar.grammar import Grammar
from grammar.rule import Rule

Severity: TypeAlias = Literal["error", "warning"]


@dataclass(frozen=True, kw_only=True)
class Finding(Problem):
    """What `check` has found. `code` names its kind, and `hint` says what to try."""

    severity: Severity
    code: str

    @classmethod
    def of(cls, problem: Problem, severity: Severity = "error") -> "Finding":
        return cls(**vars(problem), severity=severity)


def finding(
    severity: Severity,
    code: str,
    source: Source,
    message: str,
    hint: str,
    at: Excerpt | None = None,
    fix: Suggestion | None = None,
) -> Finding:
    """Return a finding that points `at` a piece of a rule, or else at the whole rule."""
    offset, text, _ = at or whole_rule(source)
    # A statement without a line is in no file, as a start category from the command line.
    fixes = [fix] if fix and source.statement.number else []
    error = NotationError(offset, message, hint, code=code, length=len(text), suggestions=fixes)
    return Finding.of(source.statement.problem(error), severity)


def written_rules(grammar: Grammar) -> list[Rule]:
    """Return the rules that have features. Entries that share a line and a category count once."""
    rules = (rule.as_written for rule in grammar.rules if not rule.is_plain)
    return list({(id(rule.graph), rule.file, rule.line): rule for rule in rules}.values())
