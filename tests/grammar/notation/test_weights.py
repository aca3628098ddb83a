"""Weights as other tools write them: .gr files, loose probabilities, and what NLTK prints."""

import pytest

from grammar import Grammar, GrammarError, check

OWLS = """\
# weight, mother, daughters
3\tN\towls
1 N "big" cats   # two words
1 ROOT S .

0.5 S N hoot
1.5e0 S N
"""


@pytest.mark.parametrize("file", ["owls.gr", "owls.txt"])
def test_weights_are_normalised_and_root_is_the_start(write, file):
    usual = """%start ROOT
        N -> 'owls' [0.75] | '"big"' 'cats' [0.25]
        ROOT -> S '.' [1]
        S -> N 'hoot' [0.25] | N [0.75]"""
    grammar = Grammar.load(write(file, OWLS))
    assert grammar == Grammar.from_string(usual)
    assert [rule.line for rule in grammar.rules] == [2, 3, 4, 6, 7]
    assert check(grammar) == []


@pytest.mark.parametrize(
    ("weighted", "usual"),
    [
        ("1 S a\n2 S b\n1 S a", "S -> 'a' [0.5] | 'b' [0.5]"),
        ("1 S a S\n1 S\n0 S b\n", "S -> 'a' S [0.5] | [0.5] | 'b' [0]"),
        ("%start B\n1 ROOT B\n1 B ε", "%start B\nROOT -> B [1]\nB -> [1]"),
    ],
)
def test_repeated_empty_and_impossible_rules(weighted, usual):
    assert Grammar.from_string(weighted) == Grammar.from_string(usual)


def test_any_symbol_can_be_a_category_and_is_printed_so_that_it_loads():
    grammar = Grammar.from_string("1 S NP[sg] , PRP$\n1 NP[sg] 's\n1 PRP$ |")
    assert list(grammar.words) == [",", "'s", "|"]
    assert Grammar.from_string(str(grammar)) == grammar


def test_a_start_without_rules_is_printed_so_that_it_loads():
    grammar = Grammar.from_string("%start !\n1 S a")
    assert Grammar.from_string(str(grammar)) == grammar


@pytest.mark.parametrize("text", ["1 -> 'a'", "1 \\\n -> 'a'", "%start 1\n1->'a'"])
def test_a_gr_file_with_arrows_is_an_ordinary_grammar(write, text):
    assert str(Grammar.load(write("g.gr", text)).rules[0]) == "1 -> 'a'"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("-1 S b", "-1 is no weight"),
        ("0,5 S b", "0,5 is no weight"),
        ("1e999 S b", "1e999 is no weight"),
        ("nan S b", "does not begin with a weight"),
        ("2", "has no rule"),
        ("2 S -> b", "has no arrow"),
        ("0 T b", "each rule for T has the weight 0"),
    ],
)
def test_a_bad_line_is_named(write, line, message):
    with pytest.raises(GrammarError) as error:
        Grammar.load(write("g.gr", f"1 S a\n{line}\n1 S c"))
    assert [(each.line, message in each.message) for each in error.value.problems] == [(2, True)]


def test_the_commands_work_on_a_gr_file(earley, write):
    write("g.gr", OWLS + "1 Vreb fly\n")
    (parsed,) = earley("parse", "g.gr", "owls hoot.", "--format", "json").json
    assert parsed["total_probability"] == pytest.approx(0.75 * 0.25)
    assert earley("generate", "g.gr", "--limit", "1").out == "owls .\n"
    (found,) = earley("check", "g.gr", "--format", "json").json
    assert (found["code"], found["line"], found["column"]) == ("unreachable", 8, 3)
    earley("transform", "g.gr", "cnf", "--output", "cnf.pcfg")
    (again,) = earley("parse", "cnf.pcfg", "owls hoot.", "--format", "json").json
    assert again["total_probability"] == pytest.approx(0.75 * 0.25)


@pytest.mark.parametrize("features", ["", "[A=b]"])
@pytest.mark.parametrize(
    "rule", ["{} (0.8)", "{} 0.8", "{} <0.8> # c", "{} (0,8) | V", "{} 80%", "{} ; 0.8", "0.8 {}"]
)
def test_a_probability_in_another_form_gets_one_message_with_the_fix(rule, features):
    text = "\n".join([rule.format(f"S -> N{features}"), rule.format("N -> 'a'"), "V -> 'b' (1)"])
    with pytest.raises(GrammarError) as error:
        Grammar.from_string(text)
    (problem,) = error.value.problems
    assert (problem.line, "write [0.8]" in problem.hint) == (1, True)
    assert "2 more lines" in problem.message


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("CFG", "%start S/NP\nN -> 'a' |\nS/NP -> N \"b's\""),
        ("PCFG", "%start S\nN -> 'a' [0.99999] | 'b' [0.00001]\nS -> N [1.0]"),
        ("FeatureGrammar", "%start S[+FIN]\nN[NUM=sg] -> 'a'\nS[NUM=?n]/?x -> N[NUM=?n] S/?x"),
    ],
)
def test_what_nltk_prints_loads_with_its_start(kind, text):
    theirs = getattr(pytest.importorskip("nltk.grammar"), kind).fromstring(text)
    assert Grammar.from_string(str(theirs)) == Grammar.from_string(text)
