import math
import pickle
from itertools import islice

import pytest

from earley import LimitError, Limits, Parser
from fstruct import FStruct
from grammar import Grammar, GrammarError
from tests.support.brute_force import shape
from tests.support.files import case_parser, parser_for

fs = FStruct.from_string


@pytest.mark.parametrize(
    "sentence", ["schlaf", "lies das Buch", "der Hund schläft", "das Kind liest das Buch"]
)
def test_the_homework_is_accepted_by_both_imperative_grammars(sentence):
    assert Parser(Grammar.load("imperative")).parse(sentence).count == 1
    assert Parser(Grammar.load("imperative-naive")).parse(sentence)


@pytest.mark.parametrize("sentence", ["schläft", "der Hund schlaf", "liest das Buch"])
def test_only_the_naive_imperative_grammar_overgenerates(sentence):
    assert not Parser(Grammar.load("imperative")).parse(sentence)
    assert Parser(Grammar.load("imperative-naive")).parse(sentence)


def test_a_tree_shows_what_came_from_mother_and_sisters():
    (tree,) = case_parser("resolved.fcfg").parse("Ada slept")
    noun_phrase, verb_phrase = tree.children
    assert noun_phrase.features["CASE"] == "nom"
    assert verb_phrase.features == verb_phrase.children[0].features == fs("[AGR=[NUM=sg, PER=3]]")
    assert (verb_phrase.category, verb_phrase.span, verb_phrase.leaves) == ("VP", (1, 2), ["slept"])


def test_the_start_category_resolves_the_tree_too():
    (tree,) = parser_for("%start S[F=a]\nS[F=?x] -> A[F=?x]\nA -> 'a'").parse("a")
    assert str(tree) == "(S[F=a] (A[F=a] a))"


def test_the_empty_sentence_can_have_a_reading():
    assert case_parser("nullable.cfg").parse("").count == 1


def test_a_cycle_gives_an_infinite_count_and_trees_without_repeats_first():
    result = parser_for("S -> A | 'a'\nA -> S | 'a'").parse("a")
    assert result.count == math.inf
    trees = [shape(tree) for tree in islice(result, 4)]
    assert set(trees[:2]) == {("S", "a"), ("S", ("A", "a"))}
    assert set(trees[2:]) == {("S", ("A", ("S", "a"))), ("S", ("A", ("S", ("A", "a"))))}


def test_a_cycle_that_no_reading_uses_leaves_the_count_finite():
    assert parser_for("S -> 'a' 'b' | A 'c'\nA -> A | 'a'").parse("a b").count == 1


def test_counts_are_exact_and_the_first_tree_needs_no_others():
    result = case_parser("catalan.cfg").parse(["a"] * 60)
    assert result.count == math.comb(118, 59) // 60
    assert next(iter(result)).leaves == ["a"] * 60


def test_the_order_of_trees_does_not_depend_on_what_was_parsed_before():
    fresh, used = case_parser("two-predictions.fcfg"), case_parser("two-predictions.fcfg")
    used.parse("y r"), used.parse("y q")
    assert list(fresh.parse("y p")) == list(used.parse("y p"))


def test_a_rule_that_adds_nothing_gives_no_second_reading():
    assert parser_for("S -> NP | NP[NUM=pl]\nNP[NUM=pl] -> 'a'").parse("a").count == 1
    assert parser_for("S -> NP | NP[NUM=pl]\nNP -> 'a'").parse("a").count == 2


def test_a_cycle_in_a_daughter_fails_although_the_mother_does_not_see_it():
    assert not parser_for("S -> A[F=?x, G=[H=?x]]\nA[F=?y, G=?y] -> 'a'").parse("a")


def test_true_and_one_stay_apart_in_the_tables():
    parser = parser_for("S -> A[+F] 'x' | A[F=1] 'y'\nA[+F] -> 't'\nA[F=1] -> 'o'")
    assert [parser.parse(s).count for s in ("t x", "o y", "t y", "o x")] == [1, 1, 0, 0]


@pytest.mark.parametrize("rule", ["S -> S 'a' | 'a'", "S -> 'a' S | 'a'"])
def test_a_long_list_needs_no_recursion(rule):
    (tree,) = parser_for(rule).parse(["a"] * 3000)
    assert str(tree).count("(S") == 3000
    assert pickle.loads(pickle.dumps(tree)) == tree


def test_another_start_category_can_be_given():
    parser = Parser(Grammar.load("imperative"), start="NP[CASE=acc]")
    assert parser.parse("den Hund")
    assert not parser.parse("der Hund")
    with pytest.raises(GrammarError, match="did you mean NP"):
        Parser(Grammar.load("imperative"), start="Np")


def test_an_unknown_word_is_named_and_raises_nothing():
    result = Parser(Grammar.load("imperative")).parse("der Hunt schläft Hunt")
    assert (bool(result), result.count, result.unknown_words, list(result)) == (
        False,
        0,
        ["Hunt"],
        [],
    )


@pytest.mark.parametrize("limits", [Limits(), Limits(max_chart_size=50_000)])
def test_endless_growth_names_its_rule_and_feature(limits):
    parser = Parser(case_parser("endless-growth.fcfg").grammar, limits=limits)
    with pytest.raises(LimitError, match=r"endless-growth\.fcfg:2.* the feature N grow"):
        parser.parse("a b")


def test_a_path_cannot_be_picked_for_showing():
    tree = next(iter(Parser(Grammar.load("imperative")).parse("schlaf")))
    with pytest.raises(ValueError, match="pick AGR as a whole"):
        tree.showing("AGR.NUM")
