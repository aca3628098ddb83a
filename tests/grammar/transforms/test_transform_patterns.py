"""Transforms take optional and repeated daughters, and give ordinary rules."""

import itertools
import re

import pytest

from earley import Parser
from grammar import Grammar, TransformError, transform
from grammar.transforms import TRANSFORMS, transform_with_notes
from tests.grammar.transforms.test_transform_probabilities import rules_of, total, transformed
from tests.grammar.transforms.test_transforms import KEEPING, has_its_form

PLAIN = """S -> (D) A* N [0.6] | S {'+' | 'd'} N+ [0.4]
    D -> 'd' [0.75] | [0.25]
    A -> 'a' [1.0]
    N -> 'n' [1.0]"""
AGREEING = """S -> (D[NUM=?n]) A[NUM=?n]* N[NUM=?n] '1'* [1.0]
    D[NUM=sg] -> 'd' [1.0]
    A[NUM=sg] -> 'a' [0.5]
    A[NUM=pl] -> 'A' [0.5]
    N[NUM=sg] -> 'n' [0.25]
    N[NUM=pl] -> 'N' [0.75]"""


def strings(letters):
    return ["".join(s) for length in range(4) for s in itertools.product(letters, repeat=length)]


@pytest.mark.parametrize("name", KEEPING)
@pytest.mark.parametrize(
    ("text", "letters", "language"),
    [(PLAIN, "dan+", r"d?a*n([+d]n+)*"), (AGREEING, "daAnN1", r"(d?a*n|A*N)1*")],
    ids=["plain", "features"],
)
def test_the_language_is_that_of_the_regular_expression(name, text, letters, language):
    after, _ = transformed(re.sub(r" \[[\d.]+\]", " ", text), name)
    parser = Parser(after)
    accepted = [string for string in strings(letters) if parser.parse(list(string))]
    assert accepted == [string for string in strings(letters) if re.fullmatch(language, string)]
    assert has_its_form(name, after)


@pytest.mark.parametrize("name", KEEPING)
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # Each choice that a pattern leaves has the probability 1/2. An absent D is 1/2 + 1/8.
        (PLAIN, {"n": 0.6 * 5 / 16, "daan": 0.6 * 3 / 64, "n+nn": 0.6 * 5 / 16 * 0.4 / 8}),
        (AGREEING, {"N": 0.75 / 8, "dan1": 0.25 / 64, "AAN": 0.75 / 128, "aAN": 0}),
    ],
    ids=["plain", "features"],
)
def test_sentences_keep_their_probabilities(name, text, expected):
    after, notes = transformed(text, name)
    for grammar in (Grammar.from_string(text), after):
        assert {words: total(grammar, words) for words in expected} == pytest.approx(expected)
    assert "another probability" not in notes


@pytest.mark.parametrize("name", TRANSFORMS)
@pytest.mark.parametrize("text", ["S -> 'a'* ('b') 'c'", "S[F=?f] -> A[F=?f]+\nA[F=1] -> 'a'"])
def test_the_result_has_only_ordinary_rules_and_the_original_is_unchanged(name, text):
    before = Grammar.from_string(text)
    printed = str(before)
    after = transform(before, name)
    assert [(r.origin, r.line) for r in after.rules if "list" in r.name][-1] == (None, 1)
    assert not any(rule.origin or set("*+(") & set(rule.text) for rule in after.rules)
    assert Grammar.from_string(str(after)) == after
    assert str(before) == printed


def test_a_list_becomes_a_category_that_trees_show():
    after = transform(Grammar.from_string("S -> A+\nA -> 'a'"), "remove-epsilon")
    (tree,) = Parser(after).parse("a a")
    assert str(tree) == "(S (A_list (A a) (A_list (A a))))"


def test_the_backbone_has_lists_without_features():
    after, _ = transformed("S -> A[F=?f]+ A[F=?f] [1.0]\nA[F=1] -> 'a' [1.0]", "backbone")
    lists = {"A_list -> A": 0.5, "A_list -> A A_list": 0.5}
    assert rules_of(after) == {"S -> A_list A": 1, **lists, "A -> 'a'": 1}


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        (["S -> 'b'+ [0.5]", "S -> 'a'+ 'a'+ [0.5]"], [1]),
        (["S -> 'a'+ [0.5]", "S -> 'b' [0.25]", "S -> 'a' 'a' [0.25]"], [0, 2]),
    ],
)
def test_patterns_that_fit_the_same_daughters_twice_are_named(rules, named):
    _, (note,) = transform_with_notes(Grammar.from_string("\n".join(rules)), ["cnf"])
    assert "another probability" in note
    assert note.splitlines()[1:] == [f"  <string>:{at + 1}: {rules[at]}" for at in named]


def test_a_refusal_names_the_line_of_the_pattern():
    text = "S -> 'b' A\nA[N=zero] -> 'a'\nA[N=[S=?n]] -> A[N=?n] ('c')"
    with pytest.raises(TransformError, match=r"^<string>:3: A\[N=\[S=\?n\]\] -> A\[N=\?n\]: "):
        transform(Grammar.from_string(text), "cnf")
