"""The tuned parser predicts with bits, and the textbook with a subsumption test."""

import pytest

from earley import LimitError, Limits
from earley.deduction.schema import Deduction
from earley.deduction.schemata.earley import EarleyTextbook
from earley.parsing.chart.quick_check import WANTED
from earley.parsing.chart.tables import Tables
from earley.parsing.words.tokens import match_words
from grammar import Grammar
from tests.support.files import CASES
from tests.support.random_grammars import DISJUNCTIVE, NESTED, grammar_text

SMALL = Limits(max_chart_size=200_000, max_structure_depth=12)


def dropped_predictions(grammar, words):
    """Each category that the textbook does not predict, with an earlier one that subsumes it."""
    schema = EarleyTextbook(grammar, match_words(words, grammar, phrases=False), SMALL)
    for item in Deduction(schema).ranks:
        if isinstance(item.dotted.next, str):
            wanted = item.dotted.wanted
            for earlier in schema.predictions[wanted.name, item.end]:
                if earlier != wanted and earlier.subsumes(wanted):
                    yield wanted, earlier


def bits(tables, category):
    return tables.predictor.reach(category.name, tables.quick_check.mask(category.graph, WANTED))


@pytest.mark.parametrize("values", [NESTED, DISJUNCTIVE], ids=len)
def test_a_prediction_that_the_textbook_drops_sets_no_new_bit(values):
    compared = narrower = 0
    for seed in range(120):
        grammar = Grammar.from_string(grammar_text(seed, values))
        tables = Tables(grammar, SMALL)
        try:
            pairs = set(dropped_predictions(grammar, ["x", "y", "x"]))
        except LimitError:
            continue
        for wanted, earlier in pairs:
            assert bits(tables, wanted) & ~bits(tables, earlier) == 0, seed
            compared += 1
            narrower += bits(tables, wanted) != bits(tables, earlier)
    assert compared > 150
    assert narrower > 20


def test_the_dropped_prediction_of_the_lecture_sets_no_new_bit():
    grammar = Grammar.load(CASES / "two-predictions.fcfg")
    tables = Tables(grammar, SMALL)
    pairs = {str(a): (a, b) for a, b in dropped_predictions(grammar, ["y", "q"])}
    wanted, earlier = pairs["X[K=b]"]
    assert bits(tables, wanted) | bits(tables, earlier) == bits(tables, earlier)
