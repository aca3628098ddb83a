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
from grammar.notation.reader.assembly import Assembly
from grammar.notation.reader.contents import Contents
from grammar.notation.reader.rules import EPSILONS
from grammar.notation.reader.statements import TO_THE_END, Alternative, RuleLine, Start
from grammar.rule import Word

_ROOT = "ROOT"
_START = re.compile(r"\s*%\s*start\s+(\S+)\s*")
_WEIGHT = re.compile(r"\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_LARGEST_WEIGHT = 1e100
_EXAMPLE = "a line has a weight, a mother and its daughters: 1 S NP VP"


class _Row(NamedTuple):
    line: Line
    weight: float
    symbols: tuple[str, ...]
    """The mother and the daughters."""
    head: int
    """The offset after the mother."""


def read_weighted(text: str, file: str, limits: Limits) -> Contents:
    """Read the text of a .gr file. Raises `GrammarError`."""
    assembly, rows, starts = Assembly(limits, []), list[_Row](), list[tuple[Line, str]]()
    for number, written in enumerate(text.split("\n"), 1):
        line = Line(file, number, written.partition("#")[0].rstrip())
        with assembly.at(line):
            if start := _START.fullmatch(line.text):
                starts.append((line, start[1]))
            elif line.text:
                rows.append(_row(line))
    roots = [(row.line, _ROOT) for row in rows if row.symbols[0] == _ROOT]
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
        raise NotationError(weight.start(), f"{weight[0]} is no weight", hint)
    if not symbols:
        raise NotationError(weight.end(), "this weight has no rule", f"{_EXAMPLE}; # is a comment")
    if symbols[2:] and symbols[1][0] in ("->", "-->", "→", "::="):
        raise NotationError(symbols[1].start(), "a rule with a weight has no arrow", _EXAMPLE)
    return _Row(line, float(weight[0]), tuple(each[0] for each in symbols), symbols[0].end())


def _add_rules(rows: list[_Row], assembly: Assembly) -> None:
    """Add the rules of `rows`. A rule that is written twice is one rule, with both weights."""
    weights: dict[str, dict[tuple[str, ...], list[_Row]]] = {}
    for row in rows:
        weights.setdefault(row.symbols[0], {}).setdefault(row.symbols, []).append(row)
    totals: dict[str, float] = {}
    for row in rows:
        (mother, *symbols), twins = row.symbols, weights[row.symbols[0]][row.symbols]
        if row is not twins[0]:
            continue
        if mother not in totals:
            totals[mother] = math.fsum(r.weight for same in weights[mother].values() for r in same)
            if not totals[mother]:
                message = f"each rule for {mother} has the weight 0"
                mistake = NotationError(0, message, "give one of them more")
                assembly.problems.append(row.line.problem(mistake))
        probability = math.fsum(twin.weight for twin in twins) / (totals[mother] or 1)
        daughters = tuple(s if s in weights or s in EPSILONS else Word(s) for s in symbols)
        alternative = Alternative(row.head, TO_THE_END, daughters, probability)
        assembly.add(row.line, RuleLine(mother, (alternative,)))
