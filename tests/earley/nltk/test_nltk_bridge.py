from itertools import product

import nltk
import pytest
from nltk import featstruct
from nltk.grammar import FeatureGrammar
from nltk.sem.logic import Expression

from earley import Parser
from earley.nltk import NltkParser, from_nltk, load_parser, to_nltk
from fstruct import FStruct
from grammar import Grammar
from tests.support.files import corpus

SEMANTICS = r"""
% start S
S[SEM=<?subj(?vp)>] -> NP[NUM=?n, SEM=?subj] VP[NUM=?n, SEM=?vp]
NP[NUM=sg, SEM=<\P.P(ada)>] -> 'Ada'
VP[NUM=sg, SEM=<\x.sleep(x)>] -> 'sleeps'
VP[NUM=?n]/NP -> 'sees'
"""


@pytest.mark.parametrize(
    "text",
    [
        "[A=(1)[N='sg', P=3], B->(1), +C, D=None]",
        "[A=?x, B=?x, L=[1, 'a']]",
        r"[S=<\x.(dog(x) & ?q)>, Q=?q]",
        "[T=('a', 'b'), U={'a'}, V=(?a+?b), A=?a, B=?b]",
        "VP[+F]/NP[]",
    ],
)
def test_feature_structures_convert_both_ways(text):
    ours = FStruct.from_string(text)
    assert from_nltk(nltk.FeatStruct(text)) == ours
    assert from_nltk(to_nltk(ours)) == ours


def test_a_cyclic_structure_is_refused():
    with pytest.raises(ValueError, match="contain itself"):
        from_nltk(nltk.FeatStruct("(1)[A->(1)]"))


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        (FeatureGrammar, SEMANTICS),
        (nltk.CFG, "S/NP -> A 'b' |\nA -> 'a'"),
        (nltk.PCFG, "S -> 'a' [0.25] | S S [0.75]"),
    ],
)
def test_a_converted_grammar_equals_the_one_that_we_read(reader, text):
    assert from_nltk(reader.fromstring(text)) == Grammar.from_string(text)


def test_the_parser_gives_the_trees_of_a_chart_parser():
    grammar = nltk.CFG.fromstring("S -> S S | 'a' | A\nA -> 'b'")
    words = ["a", "b", "a"]
    expected = sorted(nltk.ChartParser(grammar).parse(words))
    assert sorted(NltkParser(grammar).parse(words)) == expected


def test_the_parser_gives_the_trees_of_a_feature_chart_parser():
    grammar, words = FeatureGrammar.fromstring(SEMANTICS), ["Ada", "sleeps"]
    (tree,) = NltkParser(grammar).parse(words)
    assert tree == nltk.FeatureChartParser(grammar).parse_one(words)
    assert str(tree.label()["SEM"]) == "sleep(ada)"


def test_as_in_nltk_an_unknown_word_raises_and_the_trees_of_a_cycle_end():
    parser = NltkParser(nltk.CFG.fromstring("S -> S | 'a'"))
    assert parser.parse_all(["a"]) == [nltk.Tree("S", ["a"])]
    with pytest.raises(ValueError, match="does not cover"):
        parser.parse(["b"])


def test_a_parser_is_loaded_from_where_nltk_finds_it(write, tmp_path, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    parser = load_parser(write("mine.fcfg", SEMANTICS), cache=False)
    assert parser.parse_one(["Ada", "sleeps"]).leaves() == ["Ada", "sleeps"]


def test_an_undefined_epsilon_is_empty_here_too():
    assert NltkParser(nltk.CFG.fromstring("S -> 'a' ε")).parse_all(["a"]) == [nltk.Tree("S", ["a"])]


def root_meaning(term):
    grammar = FeatureGrammar.fromstring(f"% start S\nS[SEM=<{term}>] -> 'a'")
    return NltkParser(grammar).parse_one(["a"]).label()["SEM"]


@pytest.mark.parametrize(
    "term",
    [
        r"\x.((\y.see(x,y))(john))",
        r"-((\x.walk(x))(john))",
        r"(\x.\y.see(x,y))(y)",
        r"(\P.\x.P(x))(\x.exists x.(walk(x) <-> (x = y)))",
        r"(\P.P(john))(x)",
    ],
)
def test_a_term_keeps_the_meaning_that_it_has_in_nltk(term):
    assert root_meaning(term) == Expression.fromstring(term).simplify()


def test_an_empty_structure_stays_one():
    assert to_nltk(from_nltk(nltk.FeatStruct("[A=[]]"))) == nltk.FeatStruct("[A=[]]")


class CaseFeature(featstruct.Feature):
    def unify_base_values(self, one, other, bindings):
        members = {"nomacc": {"nom", "acc"}, "accdat": {"acc", "dat"}}
        common = members.get(one, {one}) & members.get(other, {other})
        return one if one == other else common.pop() if common else featstruct.UnificationFailure


class FirstWins(featstruct.Feature):
    def unify_base_values(self, one, other, bindings):
        return one


def case_grammar(feature):
    text = """% start S
    S[*CASE*=?c] -> N[*CASE*=?c] N[*CASE*=?c] | V[OBJ=?c] N[*CASE*=?c]
    N[*CASE*=nomacc] -> 'das'
    N[*CASE*=accdat] -> 'uns'
    N[*CASE*=nom] -> 'er'
    V[OBJ=dat] -> 'hilf'
    """
    features = (feature("CASE"), featstruct.SLASH, featstruct.TYPE)
    return FeatureGrammar.fromstring(text, features=features)


def test_a_hierarchy_of_cases_gives_the_readings_and_values_of_nltk():
    grammar = case_grammar(CaseFeature)
    parsers = NltkParser(grammar), nltk.FeatureChartParser(grammar)
    for words in product(["das", "uns", "er", "hilf"], repeat=2):
        ours, theirs = ([tree.label() for tree in parser.parse(words)] for parser in parsers)
        assert ours == theirs
    assert parsers[0].parse_all(["das", "uns"])


def test_a_feature_that_is_no_hierarchy_is_refused():
    with pytest.raises(ValueError, match="must form a hierarchy"):
        NltkParser(case_grammar(FirstWins))


def test_the_options_of_nltks_parsers_are_taken(capsys):
    grammar = nltk.CFG.fromstring("S -> 'a'")
    parser = NltkParser(grammar, trace=2, beam_size=5, trace_chart_width=30, strategy="top-down")
    (tree,) = parser.parse(["a"], tree_class=nltk.ParentedTree)
    assert isinstance(tree, nltk.ParentedTree)
    assert "top-down" in capsys.readouterr().out
    assert NltkParser(grammar, strategy=nltk.parse.chart.BU_STRATEGY).parse_all(["a"])


def test_a_question_whose_meaning_nltk_cannot_read_back_gives_the_tree_of_nltk():
    grammar = FeatureGrammar.fromstring(corpus("nltk/event.fcfg").read_text("utf-8"))
    words = ["who", "walks"]
    (expected,) = nltk.FeatureChartParser(grammar).parse(words)
    (tree,) = NltkParser(grammar).parse(words)
    assert tree.label() == expected.label()


@pytest.mark.parametrize("name", ["S|<N-V>", "S@$@A", ".", "#"])
def test_a_converted_grammar_with_odd_names_prints_as_an_equal_one(name):
    top, odd = nltk.Nonterminal("S"), nltk.Nonterminal(name)
    rules = [nltk.Production(top, ["a", odd]), nltk.Production(odd, ["b"])]
    printed = Grammar.from_string(str(from_nltk(nltk.CFG(top, rules))))
    assert printed == from_nltk(nltk.CFG(top, rules))
    assert [child.category for child in next(iter(Parser(printed).parse("a b"))).children[1:]] == [
        name
    ]


def test_the_listed_differences_in_reading_hold():
    theirs = nltk.CFG.fromstring("S -> A->B ϵ").productions()[0].rhs()
    assert theirs == (nltk.Nonterminal("A->B"), nltk.Nonterminal("ϵ"))
    assert str(Grammar.from_string("A->B ϵ").rules[0]) == "A -> B"
    assert nltk.PCFG.fromstring("S -> 'a' [1] | 'b'").productions()[1].prob() == 0
    twice = Grammar.from_string("%start S\nS[X=?a, Y=?b] -> N[M=?a] N[M=?b]\nN[M=<f(x)>] -> 'n'")
    (tree,) = Parser(twice).parse("n n")
    assert str(tree.features["X"]) == str(tree.features["Y"]) == "f(x)"
