"""The mistakes in a typed grammar. Loading builds only the types that are used; this builds all."""

from collections.abc import Iterator

from fstruct.errors import Problem
from fstruct.types.order import Fault
from grammar.checks.findings import Finding
from grammar.tdl.contents import TypedContents

WARNINGS = ("defined-twice", "unused-status", "stem-with-space")
"""The codes of the faults that may be meant."""


def typed_findings(typed: TypedContents) -> Iterator[Finding]:
    hierarchy = typed.hierarchy
    of_types = filter(None, map(hierarchy.fault_of, hierarchy.order.from_the_top))
    for code, problem in dict.fromkeys([*typed.faults, *of_types, *_stems_with_spaces(typed)]):
        yield _finding(code, problem)


def _finding(code: str, problem: Problem) -> Finding:
    return Finding(**vars(problem), severity="warning" if code in WARNINGS else "error", code=code)


def _stems_with_spaces(typed: TypedContents) -> Iterator[Fault]:
    for rule in typed.rules:
        if rule.word and rule.word.split()[1:]:
            message = f"the stem of {rule.identifier} has a space, so no token matches it"
            parts = ", ".join(f'"{part}"' for part in rule.word.split())
            yield Fault(
                "stem-with-space", rule.definitions[0].problem(message, f"write < {parts} >")
            )
