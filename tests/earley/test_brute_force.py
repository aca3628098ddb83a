"""On random grammars, the parser finds just the readings that the definition gives."""

import math
from collections import Counter
from itertools import islice

import pytest

from earley import Parser
from earley.chart import recognizer
from grammar import Grammar
from tests.support.brute_force import EndlessError, readings, shape
from tests.support.random_grammars import DISJUNCTIVE, FLAT, NESTED, OUTPUT, SENTENCES, grammar_text
from tests.support.seeds import UnsuitableError, over_seeds


@pytest.fixture(autouse=True, params=[0, recognizer.SHORTCUTS_FROM], ids=["leo", "plain"])
def shortcuts_from(request, monkeypatch):
    monkeypatch.setattr(recognizer, "SHORTCUTS_FROM", request.param)


@pytest.mark.parametrize("values", [(), FLAT, NESTED, DISJUNCTIVE, OUTPUT], ids=len)
@over_seeds(24, at_least=12)
def test_the_parser_equals_a_brute_force_enumerator(values, seed):
    grammar = Grammar.from_string(grammar_text(seed, values))
    parser = Parser(grammar)
    for words in SENTENCES[:15] + SENTENCES[15::4]:
        try:
            expected = readings(grammar, words)
        except EndlessError:
            if values:
                raise UnsuitableError from None  # the features may cut the cycle, or grow in it
            result = parser.parse(words)
            assert result.count == math.inf
            assert len({shape(tree) for tree in islice(result, 4)}) == 4
            continue
        result = parser.parse(words)
        assert result.count == len(expected), words
        if len(expected) < 200:
            assert Counter(map(shape, result)) == Counter(expected), words
        else:
            raise UnsuitableError
