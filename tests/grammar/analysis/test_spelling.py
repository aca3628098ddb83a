"""How close two spellings are."""

import cProfile
from itertools import product

import pytest

from grammar.analysis.spelling import common_start, distance, edits, is_variant, near_spellings


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [("kitten", "sitting", 3), ("trans", "tarns", 1), ("", "ab", 2), ("ab", "ab", 0)],
)
def test_an_edit_adds_drops_changes_or_swaps(left, right, expected):
    assert edits(left, right) == edits(right, left) == expected


def test_a_cut_off_changes_no_distance_below_it():
    words = ["".join(letters) for size in range(5) for letters in product("abc", repeat=size)]
    for left, right in product(words, repeat=2):
        exact = edits(left, right)
        assert [edits(left, right, most) for most in range(3)] == [min(exact, n) for n in (1, 2, 3)]


def test_the_work_for_a_near_spelling_grows_with_its_length_and_not_with_the_square():
    word = "abc" * 30
    with cProfile.Profile() as profile:
        assert near_spellings(word, [f"c{word[1:-1]}a"]) == [f"c{word[1:-1]}a"]
    assert sum(entry.callcount for entry in profile.getstats()) < 30 * len(word)


def test_a_variant_is_less_than_one_edit_away():
    words = ["Bär", "bär", "Baer", "Bar", "Bier", "Maß", "MASS", "C", "\u0421", "D"]
    for left, right in product(words, repeat=2):
        assert is_variant(left, right) == (distance(left, right) < 1)


def test_near_spellings_come_closest_first_and_without_the_word_itself():
    assert near_spellings("Hund", ["Hand", "Katze", "Hund", "hund"]) == ["hund", "Hand"]


def test_the_common_start_ends_at_a_difference_or_with_the_shorter_word():
    assert (common_start("gehen", "geht"), common_start("geh", "geht")) == (3, 3)
