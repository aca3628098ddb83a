"""Reads a variable property mapping (VPM): how a grammar's variables are named in an MRS.

PyDelphin reads these files too, but it only compares names, and the rules need subsumption.
"""

import re
from typing import NamedTuple

from fstruct.errors import Problem
from fstruct.values.graph import Path
from grammar.tdl.spelling import line_problem

_RULE = re.compile(r"(.+?)\s+(<>|>>|<<|==|=>|<=)\s+(.+)")
_HEADING = re.compile(r"([^:]+):([^:]+)")


class MappingRule(NamedTuple):
    """Values of the grammar, and what an MRS has for them. `*` is any value, and `!` is none."""

    inner: tuple[str, ...]
    outer: tuple[str, ...]
    is_exact: bool  # if so, a subtype of an inner value does not match


class PropertyRules(NamedTuple):
    paths: tuple[Path, ...]
    names: tuple[str, ...]
    rules: list[MappingRule]


class PropertyMapping(NamedTuple):
    sorts: list[MappingRule]  # from the type of a variable to its letter
    properties: list[PropertyRules]


def read_mapping(text: str, file: str) -> tuple[PropertyMapping, list[Problem]]:
    mapping = PropertyMapping([], [])
    problems = []
    for number, line in enumerate(text.split("\n"), 1):
        code = line.partition(";")[0].strip()
        section = mapping.properties[-1] if mapping.properties else None
        left, right = (len(section.paths), len(section.names)) if section else (1, 1)
        if found := _RULE.fullmatch(code):
            inner, arrow, outer = found[1].lower().split(), found[2], found[3].split()
            if len(inner) != left or len(outer) != right:
                message = f"this rule needs {left} values on its left, and {right} on its right"
                problems.append(line_problem(file, number, line, message))
            elif arrow not in ("<<", "<="):  # those two serve generation
                rules = section.rules if section else mapping.sorts
                rules.append(MappingRule(tuple(inner), tuple(outer), is_exact="=" in arrow))
        elif found := _HEADING.fullmatch(code):
            paths = tuple(tuple(path.split(".")) for path in found[1].upper().split())
            mapping.properties.append(PropertyRules(paths, tuple(found[2].upper().split()), []))
        elif code:
            hint = "write PNG.NUM : NUM, or below that, singular <> sg"
            problems.append(line_problem(file, number, line, "this line cannot be read", hint))
    return mapping, problems
