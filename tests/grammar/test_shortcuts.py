import random

import pytest

from fstruct.errors import NotationError
from grammar.reader.parser import parse_statement
from grammar.reader.shortcuts import StatementReader

MOTHERS = ["S", "S", "N[A=b]", "N[A='->']", "ä_1", "A -> 'x' #", "A -> B |", "S -", "[", "%start S"]
DAUGHTERS = [
    "'a'",
    "'a'",
    '"b\'s"',
    "B",
    "3",
    "ε",
    "''",
    "'#'",
    "'->'",
    "|",
    "'\\'",
    "[0.5]",
    "# c",
]


def outcome(read, *arguments):
    try:
        return read(*arguments)
    except NotationError as slip:
        return slip.args


@pytest.mark.parametrize("features", [False, True])
def test_a_shortcut_reads_what_lark_reads(features):
    chance, reader = random.Random(0), StatementReader(features)
    for _ in range(1500):
        daughters = chance.choices(DAUGHTERS, k=chance.choice([0, 1, 1, 1, 2, 3]))
        line = chance.choice([" ", " ", "", "  "]).join([chance.choice(MOTHERS), "->", *daughters])
        assert outcome(reader.read, line) == outcome(parse_statement, line, features), line
