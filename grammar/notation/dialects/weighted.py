"""Reads .gr files, as in Jason Eisner's courses: each line has a weight, a mother and daughters.

    1  ROOT  S .      # a symbol that is never a mother is a word
    3  Noun  owls

The weights of one mother are divided by their sum, which gives probabilities.
"""

import math
import re
from typing import NamedTuple

from fstruct.errors import NotationError
from fstruct.limits import Limits
from grammar.files.source import Line
from grammar.index import Contents
from grammar.notation.reader.assembly import Assembly
from grammar.notation.reader.rules import EPSILONS
from grammar.notation.reader.statements import TO_THE_END, Alternative, RuleLine, Start
from grammar.rule import Word

_ROOT = "ROOT"
_START = re.compile(r"\s*%\s*start\s+(\S+)\s*")
_WEIGHT = re.compile(r"\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_LARGEST_WEIGHT = 1e100  # so that no sum of weights overflows
_EXAMPLE = "a line has a weight, a mother and its daughters: 1 S NP VP"


class _Row(NamedTuple):
    line: Line
    weight: float
    mother: str
    daughters: tuple[str, ...]
    head: int  # the offset after the mother


def read_weighted(text: str, file: str, limits: Limits) -> Contents:
    """Read the text of a .gr file. Raises `GrammarError`."""
    assembly = Assembly(limits, [])
    rows: list[_Row] = []
    starts: list[tuple[Line, str]] = []
    for number, written in enumerate(text.split("\n"), 1):
        line = Line(file, number, written.partition("#")[0].rstrip())
        with assembly.at(line):
            if start := _START.fullmatch(line.text):
                starts.append((line, start[1]))
            elif line.text:
                rows.append(_row(line))
    roots = [(row.line, _ROOT) for row in rows if row.mother == _ROOT]
    for line, name in starts or roots[:1]:
        assembly.add(line, Start(name))
    _add_rules(rows, assembly)
    return assembly.contents({file: text}, features=False)


def _row(line: Line) -> _Row:
    weight, *symbols = re.finditer(r"\S+", line.text)
    if not _WEIGHT.fullmatch(weight[0]) or float(weight[0]) > _LARGEST_WEIGHT:
        if not re.fullmatch(r"[-+−.,]?\d[-+\d.,/%eE]*", weight[0]):
            raise NotationError(weight.start(), "this line does not begin with a weight", _EXAMPLE)
        hint = "write a number from 0 up, such as 3 or 0.25"
        raise NotationError(weight.start(), f"{weight[0]} is no weight", hint, code="probability")
    if not symbols:
        raise NotationError(weight.end(), "this weight has no rule", f"{_EXAMPLE}; # is a comment")
    mother, *daughters = (symbol[0] for symbol in symbols)
    if len(daughters) > 1 and daughters[0] in ("->", "-->", "→", "::="):
        raise NotationError(symbols[1].start(), "a rule with a weight has no arrow", _EXAMPLE)
    return _Row(line, float(weight[0]), mother, tuple(daughters), symbols[0].end())


def _add_rules(rows: list[_Row], assembly: Assembly) -> None:
    """Add the rules of `rows`. A rule that is written twice is one rule, with both weights."""
    by_mother: dict[str, list[_Row]] = {}
    by_rule: dict[tuple[str, tuple[str, ...]], list[_Row]] = {}
    for row in rows:
        by_mother.setdefault(row.mother, []).append(row)
        by_rule.setdefault((row.mother, row.daughters), []).append(row)
    totals = {mother: math.fsum(row.weight for row in same) for mother, same in by_mother.items()}
    for mother, total in totals.items():
        if not total:
            message, hint = f"each rule for {mother} has the weight 0", "give one of them more"
            mistake = NotationError(0, message, hint, code="probability")
            assembly.problems.append(by_mother[mother][0].line.problem(mistake))
    for (mother, symbols), same in by_rule.items():
        daughters = tuple(s if s in totals or s in EPSILONS else Word(s) for s in symbols)
        probability = math.fsum(row.weight for row in same) / (totals[mother] or 1)
        alternative = Alternative(same[0].head, TO_THE_END, daughters, probability)
        assembly.add(same[0].line, RuleLine(mother, (alternative,)))
