"""The mistakes in a typed grammar. Loading builds only the types that are used; this builds all."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fstruct import ReadError
from fstruct.errors import NotationError, Problem
from fstruct.types.order import unknown_name
from fstruct.values.types import Definition, Type
from grammar.checks.findings import Finding
from grammar.files.text import read_signs
from grammar.tdl.contents import Instance, TypedContents, TypedRule
from grammar.tdl.spelling import IrregularForm, read_irregular_forms

_WARNINGS = ("defined-twice", "unused-status", "stem-with-space", "lone-tag", "unused-file")
"""The codes of the problems that may be meant."""


def typed_findings(typed: TypedContents) -> Iterator[Finding]:
    hierarchy = typed.hierarchy
    of_types = filter(None, map(hierarchy.problem_of, hierarchy.order.from_the_top))
    doubts = list(_stems_with_spaces(typed))
    owners: list[Type | TypedRule | Instance] = [*hierarchy.order.from_the_top, *typed.rules]
    owners += typed.instances.values()
    for owner in owners:
        for definition in owner.definitions:
            doubts += _lone_tags(definition)
    doubts += _unused_forms(typed)
    for problem in dict.fromkeys([*typed.problems, *of_types, *doubts]):
        yield Finding.of(problem, "warning" if problem.code in _WARNINGS else "error")


def _stems_with_spaces(typed: TypedContents) -> Iterator[Problem]:
    for rule in typed.rules:
        if rule.word and rule.word.split() != [rule.word]:
            message = f"the stem of {rule.identifier} has a space, so no token matches it"
            parts = ", ".join(f'"{part}"' for part in rule.word.split())
            yield rule.definitions[0].problem(message, f"write < {parts} >", code="stem-with-space")


def _lone_tags(definition: Definition) -> Iterator[Problem]:
    facts = [fact for fact in definition.facts if fact.kind == "tag"]
    counts = Counter(fact.value for fact in facts)
    for _, _, tag, offset in facts:
        if counts[tag] == 1:
            message = f"the tag {tag} stands only once in {definition.name}, so it shares nothing"
            mistake = NotationError(offset, message, "use it again, or remove it", code="lone-tag")
            yield unknown_name(definition, mistake, tag, counts.keys() - {tag})


def _unused_forms(typed: TypedContents) -> Iterator[Problem]:
    """The Grammar Matrix makes this file for each grammar, but does not name it in the settings."""
    settings = typed.configuration
    if settings.words("irregular-forms"):
        return
    for top in settings.files("grammar-top"):
        file = str(Path(top).with_name("irregs.tab"))
        with suppress(ReadError):
            forms = read_irregular_forms(read_signs(file), file)
            if any(isinstance(each, IrregularForm) for each in forms):
                message = f"the irregular forms in {file} are not used"
                hint = 'add the line: irregular-forms := "../irregs.tab".'
                yield settings.problem("irregular-forms", message, hint, code="unused-file")
