"""Reads a variable property mapping (VPM): how a grammar's variables are named in an MRS.

PyDelphin reads these files too, but it only compares names, and the rules need subsumption.
"""

import re
from typing import NamedTuple

from fstruct.errors import Problem
from fstruct.values.graph import Path

_RULE = re.compile(r"(.+?)\s+(<>|>>|<<|==|=>|<=)\s+(.+)")
_HEADING = re.compile(r"([^:]+):([^:]+)")


class MappingRule(NamedTuple):
    """Values of the grammar, and what an MRS has for them. `*` is any value, and `!` is none."""

    inner: tuple[str, ...]
    outer: tuple[str, ...]
    is_exact: bool
    """Whether a subtype of an inner value does not match."""


class PropertyRules(NamedTuple):
    paths: tuple[Path, ...]
    names: tuple[str, ...]
    rules: list[MappingRule]


class PropertyMapping(NamedTuple):
    sorts: list[MappingRule]
    """From the type of a variable to its letter."""
    properties: list[PropertyRules]


def read_mapping(text: str, file: str) -> tuple[PropertyMapping, list[Problem]]:
    mapping, problems = PropertyMapping([], []), []
    for number, line in enumerate(text.split("\n"), 1):
        code = line.partition(";")[0].strip()
        section = mapping.properties[-1] if mapping.properties else None
        sizes = (len(section.paths), len(section.names)) if section else (1, 1)
        if found := _RULE.fullmatch(code):
            inner, outer = tuple(found[1].lower().split()), tuple(found[3].split())
            if (len(inner), len(outer)) != sizes:
                message = (
                    f"this rule needs {sizes[0]} values on its left, and {sizes[1]} on its right"
                )
                problems.append(Problem(file, number, 1, message, "", line))
            elif found[2] not in ("<<", "<="):  # those two serve generation
                rules = section.rules if section else mapping.sorts
                rules.append(MappingRule(inner, outer, "=" in found[2]))
        elif found := _HEADING.fullmatch(code):
            paths = tuple(tuple(path.split(".")) for path in found[1].upper().split())
            mapping.properties.append(PropertyRules(paths, tuple(found[2].upper().split()), []))
        elif code:
            hint = "write PNG.NUM : NUM, or below that, singular <> sg"
            problems.append(Problem(file, number, 1, "this line cannot be read", hint, line))
    return mapping, problems
