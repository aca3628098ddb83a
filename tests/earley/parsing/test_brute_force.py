"""On random grammars, the parser finds just the readings that the definition gives."""

import math
from collections import Counter
from itertools import islice

import pytest

from earley import Parser
from earley.parsing.chart import recognizer
from grammar import Grammar
from tests.support.brute_force import EndlessError, readings, shape
from tests.support.random_grammars import DISJUNCTIVE, FLAT, NESTED, OUTPUT, SENTENCES, grammar_text
from tests.support.seeds import UnsuitableError, over_seeds

MANY = 200
SHORTCUTS_FROM = {"leo": 0, "plain": recognizer.SHORTCUTS_FROM}


@pytest.mark.parametrize("values", [(), FLAT, NESTED, DISJUNCTIVE, OUTPUT], ids=len)
@over_seeds(40, at_least=37)
def test_the_parser_equals_a_brute_force_enumerator(monkeypatch, values, seed):
    grammar = Grammar.from_string(grammar_text(seed, values))
    parsers = {way: Parser(grammar) for way in SHORTCUTS_FROM}
    checked = 0
    for words in SENTENCES[:15] + SENTENCES[15::4]:
        try:
            expected = readings(grammar, words)
        except EndlessError:
            if values:
                continue  # the features may cut the cycle, or grow in it
            expected = None
        for way, parser in parsers.items():
            monkeypatch.setattr(recognizer, "SHORTCUTS_FROM", SHORTCUTS_FROM[way])
            result = parser.parse(words)
            if expected is None:
                assert result.count == math.inf, (way, words)
                assert len({shape(tree) for tree in islice(result, 4)}) == 4, (way, words)
                continue
            assert result.count == len(expected), (way, words)
            if len(expected) < MANY:
                assert Counter(map(shape, result)) == Counter(expected), (way, words)
        checked += 1
        if expected and len(expected) >= MANY:
            break  # longer sentences would take the enumerator too long
    if not checked:
        raise UnsuitableError
