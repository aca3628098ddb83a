"""Counting and the first tree work on the packed forest, however many families a node has."""

import math

import pytest

from earley import LimitError, Limits
from tests.support.files import parser_for

ROW = "A -> 'a' | 'a' A"
CUTS = math.comb(99, 4)
"""The ways to cut 100 words into five rows."""


@pytest.mark.parametrize(
    ("rules", "count"),
    [
        ("S -> A A A A A\nS[F=p] -> A A A A A", 2 * CUTS),
        ("S[F=?x] -> A[G=?y] A A A A\nS[F=?x] -> A A A A A", 2 * CUTS),
        ("S -> A[G=p] A A A A\nS -> A[G=p|q] A A A A\nS -> A[G=?x] A A A A", 3 * CUTS),
    ],
)
def test_rules_with_the_same_daughters_are_counted_without_unpacking(rules, count):
    assert parser_for(f"{rules}\n{ROW}").parse(["a"] * 100).count == count


def test_rules_that_build_the_same_local_tree_are_one_reading_without_unpacking():
    text = "S -> A[F=p] A A A A\nS -> A[F=?x] A A A A\nA[F=p] -> 'a' | 'a' A"
    result = parser_for(text).parse(["a"] * 100)
    assert result.count == CUTS
    assert next(iter(result)).leaves == ["a"] * 100


def test_too_many_sequences_of_categories_are_refused():
    entries = "".join(f"A[F={value}] -> 'a'\n" for value in "pqrs")
    row = "A " * 20
    text = f"S -> {row} B[F=p]\nS[G=p] -> {row} B[F=p]\nB -> 'b'\nS -> A[F=p]\n{entries}"
    with pytest.raises(LimitError, match="to tell their readings apart"):
        parser_for(text, limits=Limits(max_chart_size=100_000)).parse(["a"] * 20 + ["b"])


def test_the_first_tree_below_a_cycle_does_not_wait_for_all_families():
    result = parser_for(f"T -> S | T\nS -> A A A A A A A A\n{ROW}").parse(["a"] * 80)
    assert result.count == math.inf
    assert next(iter(result)).children[0].category == "S"


def test_overlapping_lists_are_refused_before_all_their_families_are_made():
    parser = parser_for(f"S -> A+ A+ A A A A A A\n{ROW}", limits=Limits(max_chart_size=500_000))
    with pytest.raises(LimitError, match="overlap in too many ways"):
        parser.parse(["a"] * 60)
