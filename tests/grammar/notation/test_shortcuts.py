import random

import pytest

from fstruct.errors import NotationError
from grammar.notation.reader.parser import StatementReader, parse_statement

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


def test_the_shortcut_for_use_reads_what_lark_reads():
    chance, reader = random.Random(0), StatementReader(features=True)
    pieces = ["a", "Bär", "@m", "007", "True", "a-b", "@a-b", "'x y'", "[A=b]", "", "a|b", "é"]
    for _ in range(1500):
        arguments = chance.choices(pieces, [9] * 5 + [1] * 7, k=chance.randrange(4))
        listed = chance.choice([", ", ",", ",\n  ", " , ", " "]).join(arguments)
        start = chance.choice(["%use p", "  %use  1", "%usep", "%use p-q", "%use p "])
        line = f"{start}({listed}){chance.choice(['', '', ' ', ' # c', 'x'])}"
        assert outcome(reader.read, line) == outcome(parse_statement, line, True), line
