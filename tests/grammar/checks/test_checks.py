import math

import pytest

from earley import LimitError, Limits, Parser
from grammar import Grammar, check
from grammar.analysis.output_features import output_features
from grammar.checks import features
from grammar.files.locating import bundled_grammars
from tests.support.files import CASES, corpus
from tests.support.random_grammars import FLAT, SENTENCES, grammar_text
from tests.support.seeds import over_seeds


def codes(text):
    return [(finding.code, finding.line) for finding in check(Grammar.from_string(text))]


def test_each_mistake_has_its_place_and_hint():
    findings = check(Grammar.load(CASES / "mistakes.fcfg"))
    assert [(f.severity, f.code, f.line, f.column, f.hint) for f in findings] == [
        ("warning", "lone-variable", 2, 13, "did you mean ?m?"),
        ("warning", "lone-variable", 2, 24, "did you mean ?n?"),
        ("error", "undefined", 3, 15, "did you mean DET?"),
        ("warning", "misspelt-feature", 4, 17, "did you mean NUM?"),
        ("error", "never-applies", 5, 32, "did you mean trans?"),
        ("error", "undefined", 7, 14, "if it is a word, put it in quotes: 'Hund'"),
    ]


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("start-has-features.fcfg", "start", "%start S"),
        ("start-is-first-rule.cfg", "start", "%start S"),
        ("gap-name-only.fcfg", "gap-loses-features", "loses its CASE"),
        ("cyclic.cfg", "cycle", "infinitely many"),
        ("endless-growth.fcfg", "cycle", "grows without end"),
    ],
)
def test_the_hard_cases_get_one_warning(name, code, words):
    (finding,) = check(Grammar.load(CASES / name))
    assert (finding.severity, finding.code) == ("warning", code)
    assert words in str(finding)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.large] * (name == "german"))
        for name in bundled_grammars()
    ],
)
def test_it_is_silent_on_the_bundled_grammars(earley, name):
    answer = earley("check", name)
    assert (answer.status, answer.out, answer.err) == (0, "", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S -> 'a'\nT -> 'b'", [("unreachable", 2)]),
        ("S -> 'a' | A\nA -> 'b' A", [("unproductive", 2)]),
        ("%start T\nS -> 'a'", [("start", 1)]),
        ("S[F=?x] -> A[F=?x]\nS[F=?y] -> A[F=?y]\nA -> 'a'", [("duplicate", 2)]),
        ("S -> NP[C=dat]\nNP[C=?c] -> N[C=?c]\nN[C=nom|acc] -> 'n'", [("never-applies", 1)]),
        ("S -> A | A[F=1, G=2]\nA[F=1, G=1] -> 'a'\nA[F=2, G=2] -> 'b'", [("never-applies", 1)]),
        ("S -> V[T=one]\nV[T=one] -> 'a'\nV[T=three] -> 'b'", [("never-used", 3)]),
        (
            "S -> A[F=?x] A[F=?x]\nA[F=masc] -> 'a'\nA[F=masc] -> 'b'\nA[F=mask] -> 'c'",
            [("misspelt-value", 4)],
        ),
        (
            "S -> A[G=?x] A[G=?x]\nA[G=[F=pl]] -> 'a'\nA[G=[F=pl]] -> 'b'\nA[G=[F=plu]] -> 'c'",
            [("misspelt-value", 4)],
        ),
        ("S -> A | 'a'\nA -> E S\nE ->", [("cycle", 1)]),
        ("S[SEM=<?f(a)>] -> A[SEM=?f]\nA[SEM=<walk>] -> 'a'", [("start", 1)]),
        # These only look suspect.
        ("S[M=?x] -> A[M=?x]\nA[M=[P=cat]] -> 'a'\nA[M=[P=cat]] -> 'b'\nA[M=[P=cot]] -> 'c'", []),
        ("S -> X[BAR=1]\nX[BAR=1] -> X[BAR=0]\nX[BAR=0] -> 'a'", []),
        ("S -> S E[+F] | 'a' E\nE[-F] ->\nE[+F] -> 'e'", []),
        ("S[F=?x] -> A[F=?x] A[F=?_any] | 'b'\nA -> 'a'", []),
        ("S -> A[ARG1=a] A[ARG1=a]\nA[ARG1=a] -> 'a'\nA[ARG2=a] -> 'b'", []),
    ],
)
def test_findings(text, expected):
    assert codes(text) == expected


@over_seeds(80, excused=[LimitError], at_least=75)
def test_what_parsing_shows_never_contradicts_a_finding(seed):
    grammar = Grammar.from_string(grammar_text(seed, [*FLAT, "a|b", "~a", "[H=a]"]))
    findings = check(grammar)
    dead = {f.line for f in findings if f.code in ("never-applies", "never-used", "unproductive")}
    parser = Parser(grammar, limits=Limits(max_chart_size=50_000, max_structure_depth=20))
    for words in SENTENCES[:15]:
        result = parser.parse(words)
        assert not dead & {rule.line for rule in result.rules_used()}
        assert result.count < math.inf or "cycle" in {finding.code for finding in findings}


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("S[SEM=<?a(?b)>] -> A[SEM=?a, N=?n] A[SEM=?b, N=?n]", {"SEM"}),
        ("S[SEM=?a] -> A[SEM=?a] A[SEM=?a]", {"N"}),
        ("S[SEM=?a] -> A[SEM=?a, N=sg] | A[SEM=<b>]", set()),
        ("S -> B[N=sg]\nB[N=?a] -> A[SEM=?a]", set()),
        ("S[SEM=[C=?c]] -> A[SEM=[C=?c], N=sg]", set()),
    ],
)
def test_an_output_feature_is_one_that_daughters_only_read(rules, expected):
    grammar = Grammar.from_string(f"%start S\n{rules}\nA[SEM=<a>, N=sg] -> 'a'")
    assert output_features(grammar) == expected


def finding(text, code):
    (found,) = (each for each in check(Grammar.from_string(text)) if each.code == code)
    return found


def test_a_lone_variable_is_passed_to_the_mother_that_others_ask():
    text = "S -> NP[AGR=?a] VP[AGR=?a, SEM=?_v]\nVP[SEM=?v] -> V[AGR=?a, SEM=?v]\n"
    text += "NP[AGR=sg] -> 'it'\nV[AGR=sg, SEM=<run>] -> 'runs'"
    hint = finding(text, "lone-variable").hint
    assert "AGR=?a" in hint
    assert "VP" in hint
    assert "?v" not in hint


def test_an_unused_category_points_to_a_missing_rule():
    text = "S -> NP VP\nVP -> V NP PP\nP -> 'at'\nNP -> 'it'\nV -> 'puts'"
    assert "a rule for PP is missing; P is used nowhere" in finding(text, "undefined").hint


def test_a_bar_at_the_end_is_an_empty_rule():
    assert finding("S -> N\nN -> 'cats' | 'owls' |", "stray-bar").line == 2


def test_a_look_alike_letter_is_named():
    assert "Cyrillic" in finding("S -> C\n\u0421 -> 'a'", "undefined").hint


@pytest.mark.parametrize(
    ("odd", "code", "meant"),
    [
        ("GENDER=m, CASE=acc, AGR=[NUM=sg]", "misspelt-feature", "GEN"),
        ("GEN=m, CASE=akk, AGR=[NUM=sg]", "misspelt-value", "acc"),
        ("GEN=m, CASE=acc, NUM=sg", "wrong-nesting", "AGR=[NUM="),
    ],
)
def test_one_odd_spelling_among_many_is_reported(odd, code, meant):
    usual = "".join(f"N[GEN=m, CASE=acc, AGR=[NUM=sg]] -> 'w{n}'\n" for n in range(5))
    found = finding(f"S -> N[CASE=acc]\n{usual}N[{odd}] -> 'odd'", code)
    assert found.line == 7
    assert meant in found.hint


@pytest.mark.large
def test_the_values_of_a_large_sound_grammar_are_not_taken_for_misspellings():
    alvey = Grammar.load(corpus("large") / "alvey.fcfg")
    assert [each for each in features.findings(alvey) if each.code == "misspelt-value"] == []


def test_a_conjunction_that_is_applied_is_an_error():
    text = "%start S\nS[SEM=<{}>] -> 'a'"
    wrong, right = r"\P.exists x.(owl(x) & P(x))(\z.hoot(z))", r"(\P.exists x.P(x))(\z.hoot(z))"
    assert (codes(text.format(wrong)), codes(text.format(right))) == ([("applied-formula", 2)], [])


def test_probabilities_in_comments_get_a_warning(earley, write):
    file = write("g.pcfg", "S -> 'a'  # 0.3\nS -> 'b'  # 0.7")
    assert [each.code for each in check(Grammar.load(file))] == ["no-probability"]
    assert "has no probabilities" in earley("parse", file, "a").err
