"""The mistakes in a typed grammar. Loading builds only the types that are used; this builds all."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fstruct import ReadError
from fstruct.errors import Problem
from fstruct.notation.hints import did_you_mean
from fstruct.types.order import Fault
from fstruct.values.types import Type
from grammar.checks.findings import Finding
from grammar.files.text import read_signs
from grammar.tdl.contents import Instance, TypedContents, TypedRule
from grammar.tdl.spelling import IrregularForm, read_irregular_forms

WARNINGS = ("defined-twice", "unused-status", "stem-with-space", "lone-tag", "unused-file")
"""The codes of the faults that may be meant."""


def typed_findings(typed: TypedContents) -> Iterator[Finding]:
    hierarchy = typed.hierarchy
    of_types = filter(None, map(hierarchy.fault_of, hierarchy.order.from_the_top))
    doubts = [*_stems_with_spaces(typed), *_lone_tags(typed), *_unused_forms(typed)]
    for code, problem in dict.fromkeys([*typed.faults, *of_types, *doubts]):
        yield _finding(code, problem)


def _finding(code: str, problem: Problem) -> Finding:
    fields = {**vars(problem), "code": code}
    return Finding(**fields, severity="warning" if code in WARNINGS else "error")


def _stems_with_spaces(typed: TypedContents) -> Iterator[Fault]:
    for rule in typed.rules:
        if rule.word and rule.word.split() != [rule.word]:
            message = f"the stem of {rule.identifier} has a space, so no token matches it"
            parts = ", ".join(f'"{part}"' for part in rule.word.split())
            yield Fault(
                "stem-with-space", rule.definitions[0].problem(message, f"write < {parts} >")
            )


def _lone_tags(typed: TypedContents) -> Iterator[Fault]:
    owners: list[Type | TypedRule | Instance] = [
        *typed.hierarchy.order.from_the_top,
        *typed.rules,
        *typed.instances.values(),
    ]
    for definition in (each for owner in owners for each in owner.definitions):
        tags = Counter(fact.value for fact in definition.facts if fact.kind == "tag")
        for fact in (f for f in definition.facts if f.kind == "tag" and tags[f.value] == 1):
            message = (
                f"the tag {fact.value} stands only once in {definition.name}, so it shares nothing"
            )
            hint = (
                did_you_mean(fact.value, tags.keys() - {fact.value}) or "use it again, or remove it"
            )
            yield Fault("lone-tag", definition.problem(message, hint, fact.offset))


def _unused_forms(typed: TypedContents) -> Iterator[Fault]:
    """The Grammar Matrix makes this file for each grammar, but does not name it in the settings."""
    settings = typed.configuration
    for top in () if settings.words("irregular-forms") else settings.files("grammar-top"):
        file = str(Path(top).with_name("irregs.tab"))
        with suppress(ReadError):
            forms = read_irregular_forms(read_signs(file), file)
            if any(isinstance(each, IrregularForm) for each in forms):
                message = f"the irregular forms in {file} are not used"
                hint = 'add the line: irregular-forms := "../irregs.tab".'
                yield Fault("unused-file", settings.problem("irregular-forms", message, hint))
