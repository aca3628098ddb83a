"""NLTK's notation for rules."""

import pytest

from fstruct import FStruct
from grammar import Grammar, GrammarError

fs = FStruct.from_string


def rules(text, **options):
    return [str(rule) for rule in Grammar.from_string(text, **options).rules]


def test_each_alternative_is_a_rule_and_may_be_empty():
    assert rules("S -> A 'b' | \"c\" |\nA ->") == ["S -> A 'b'", "S -> 'c'", "S ->", "A ->"]


def test_every_rule_keeps_its_file_line_and_column(write):
    grammar = Grammar.load(write("g.cfg", "# about\n\n  S -> A | B \\\n   | C\nA -> 'a'"))
    places = [(rule.file, rule.line, rule.column) for rule in grammar.rules]
    assert places == [("g.cfg", 3, 3), ("g.cfg", 3, 12), ("g.cfg", 4, 6), ("g.cfg", 5, 1)]


def test_the_text_of_a_rule_with_equations_is_the_expanded_rule():
    (rule,) = Grammar.from_string("S -> A  B\n  <A F> = x").rules
    assert rule.text == "S -> A[F=x] B"


def test_a_variable_is_shared_within_one_alternative():
    first, second = Grammar.from_string("S[F=?x] -> A[F=?x] | B[G=?y]").rules
    assert len(first.graph.nodes) == 3
    assert len(second.graph.nodes) == 4


def test_the_start_is_the_first_mother_with_her_features():
    assert Grammar.from_string("S[M=ind] -> 'a'\nT -> 'b'").start == fs("S[M=ind]")
    assert Grammar.from_string("S[M=ind] -> 'a'\n% start T\nT -> 'b'").start == fs("T")


def test_values_may_be_named_and_commas_may_trail():
    (rule,) = Grammar.from_string("x_1[gap=x_2[+none, ], n=-1, ] -> 'a'").rules
    assert rule.mother["gap"] == fs("x_2[+none]")
    assert rule.mother["n"] == -1


def test_a_slash_is_part_of_the_name_only_in_a_plain_grammar(write):
    assert Grammar.from_string("S/NP -> V^2 A<b>").rules[0].body == ("V^2", "A<b>")
    assert Grammar.from_string("S/NP -> 'a'").rules[0].name == "S/NP"
    assert Grammar.from_string("S/NP -> 'a'", notation="feature").rules[0].name == "S"
    assert Grammar.load(write("g.fcfg", "S/NP -> 'a'")).rules[0].name == "S"
    assert Grammar.load("g.fcfg", notation="plain").rules[0].name == "S/NP"


def test_an_arrow_ends_a_name():
    assert rules("A-B->C-D") == ["A-B -> C-D"]


def test_empty_quotes_and_an_undefined_epsilon_are_the_empty_right_side():
    assert rules("A -> '' | ε") == ["A ->", "A ->"]
    assert rules("A -> ε\nε -> 'e'")[0] == "A -> ε"


def test_a_hash_in_quotes_is_no_comment():
    assert rules("A -> '#' # 'b'") == ["A -> '#'"]


def test_a_mistake_is_shown_in_its_line_with_what_was_expected(write):
    write("agreement.fcfg", "S -> NP\nNP[NUM=?n, CASE=] -> N[NUM=?n]")
    with pytest.raises(GrammarError) as caught:
        Grammar.load("agreement.fcfg")
    assert str(caught.value).splitlines() == [
        'agreement.fcfg:2:17: a value is missing after "CASE="',
        "    2 | NP[NUM=?n, CASE=] -> N[NUM=?n]",
        "      |                 ^ write an atom (nom), a variable (?c) or a structure ([…])",
    ]


@pytest.mark.parametrize("text", ["", "# nothing\n", "%start S"])
def test_a_grammar_without_rules_is_refused(text):
    with pytest.raises(GrammarError, match="no rules"):
        Grammar.from_string(text)


def test_a_missing_file_gets_a_suggestion(write):
    write("mine.fcfg", "S -> 'a'")
    with pytest.raises(GrammarError, match=r"did you mean mine\.fcfg"):
        Grammar.load("mien.fcfg")
    with pytest.raises(GrammarError, match="the bundled german"):
        Grammar.load("germn")
