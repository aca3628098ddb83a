"""Output for very large results: counts of any length, and trees of any depth."""

import json
from xml.etree import ElementTree

import pytest

from earley import draw, run_suite
from earley.render.formats import FORMATS
from fstruct.support.numerals import all_digits
from tests.support.files import parser_for

# Each word comes with 100 empty phrases, and each of those has ten readings.
AMBIGUOUS = f"S -> S A | A\nA -> 'a' {'B ' * 100}\n"
AMBIGUOUS += "".join(f"B -> C{n}\nC{n} ->\n" for n in range(10))
WORDS = " ".join(["a"] * 44)
COUNT = "1" + "0" * 4400


def test_all_digits_writes_a_number_that_str_refuses():
    assert all_digits(7) == "7"
    assert all_digits(10**5000 - 1) == "9" * 5000
    with pytest.raises(ValueError, match="4300 digits"):
        str(10**5000)


def test_a_count_of_over_4300_digits_is_printed_in_python():
    parser = parser_for(AMBIGUOUS)
    text = str(parser.parse(WORDS))
    assert f"({COUNT} readings)" in text
    assert f"… and {'9' * 4399}5 more readings" in text
    assert f"expected 1 reading, got {COUNT}" in str(run_suite(parser.grammar, [f"1: {WORDS}"]))


@pytest.mark.parametrize("form", ["text", "json", *FORMATS])
def test_a_count_of_over_4300_digits_is_printed_in_each_format(earley, write, form):
    answer = earley("parse", write("g.cfg", AMBIGUOUS), WORDS, "--limit", 0, "--format", form)
    assert answer.status == 0
    if form == "json":
        assert json.loads(answer.out, parse_int=str)["count"] == COUNT
    elif form == "svg":  # it wraps even a number
        assert COUNT in "".join(ElementTree.fromstring(answer.out).itertext())
    else:
        assert COUNT in answer.out


def test_a_count_of_over_4300_digits_is_printed_alone(earley, write):
    assert earley("parse", write("g.cfg", AMBIGUOUS), WORDS, "--count").out == f"{COUNT}: {WORDS}\n"


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("rules", ["S -> 'a' S | 'a'", "S -> S 'a' | 'a'"])
def test_a_tree_that_is_twice_as_deep_makes_a_file_that_is_twice_as_long(name, rules):
    parser = parser_for(rules)
    short, long = (len(draw(next(iter(parser.parse(["a"] * n))), name)) for n in (400, 800))
    assert long < 2.2 * short


def test_the_elements_of_an_svg_do_not_nest_as_the_tree_does():
    def depth(element):
        return 1 + max(map(depth, element), default=0)

    parser = parser_for("S -> 'a' S | 'a'")
    short, long = (draw(next(iter(parser.parse(["a"] * n))), "svg") for n in (5, 300))
    assert depth(ElementTree.fromstring(long)) == depth(ElementTree.fromstring(short))


def test_json_refers_to_a_shared_structure_where_copies_would_be_exponential(earley):
    text = "[X=a]"
    for tag in range(1, 41):
        text = f"[A=({tag}){text}, B->({tag})]"
    result = json.loads(earley("unify", text, "[]", "--format", "json").out)["result"]
    assert result["B"] == {"$same_as": ["A"]}
    for _ in range(39):
        result = result["A"]
    assert result == {"A": {"X": "a"}, "B": {"X": "a"}}
