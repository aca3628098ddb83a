"""The expected differences come from parsing every short sentence with both grammars."""

from itertools import product

import pytest

from earley import LimitError, Limits, Parser, compare
from grammar import Grammar
from tests.support.english import TEXT, with_mistakes
from tests.support.random_grammars import FLAT, grammar_text
from tests.support.seeds import over_seeds

SOUND = Grammar.from_string(TEXT)


@over_seeds(60, excused=[LimitError], at_least=60)
def test_the_shortest_differences_are_found_in_random_grammars(seed):
    one, other = (Grammar.from_string(grammar_text(2 * seed + n, FLAT)) for n in (0, 1))
    words = sorted({*one.words, *other.words})
    sentences = [" ".join(each) for size in range(5) for each in product(words, repeat=size)]
    parsers = [Parser(each, limits=Limits(max_chart_size=50_000)) for each in (one, other)]
    ours, theirs = ({s for s in sentences if p.parse(s, exact=True)} for p in parsers)
    found = compare(one, other, max_length=4, limit=1, exact=True)
    for shown, expected in ((found.missing, ours - theirs), (found.extra, theirs - ours)):
        assert set(shown) <= expected
        assert [len(s.split()) for s in shown] == sorted(len(s.split()) for s in expected)[:1]


def test_an_overgenerating_grammar_has_extra_sentences():
    found = compare(SOUND, with_mistakes(("NP[CASE=acc]", "NP")), limit=1)
    assert not found
    assert found.missing == []
    assert found.exhaustive
    assert len(found.extra[0].split()) == 3
    assert found.extra[0].split()[-1] in ("he", "they")


def test_other_names_make_no_difference():
    found = compare(SOUND, Grammar.from_string(TEXT.replace("AGR", "X").replace("VP", "Y")))
    assert found
    assert found.exhaustive
    assert found.checked_up_to == 10


def test_one_wrong_word_is_found_in_a_large_lexicon():
    nouns = "".join(f"N[AGR=[NUM=sg]] -> 'noun{number}'\n" for number in range(3000))
    wrong = nouns.replace("sg]] -> 'noun2345'", "pl]] -> 'noun2345'")
    found = compare(*(Grammar.from_string(TEXT + each) for each in (nouns, wrong)), limit=1)
    assert (found.missing, found.extra) == (["this noun2345 sleeps"], ["these noun2345 sleep"])


def test_a_small_budget_is_admitted():
    other = Grammar.from_string(TEXT.replace("AGR", "X"))
    found = compare(SOUND, other, max_length=100, limits=Limits(max_search_steps=1000))
    assert not found.exhaustive
    assert found.checked_up_to < 100
    assert found.missing == found.extra == []


@pytest.mark.parametrize("options", [{"limit": 0}, {"max_length": -1}])
def test_a_wrong_argument_is_refused(options):
    with pytest.raises(ValueError, match="at least"):
        compare(SOUND, SOUND, **options)
