"""The notation beyond NLTK's. Each piece is checked against the same grammar spelt out."""

import pytest

from earley import LimitError, Limits
from grammar import Grammar, GrammarError
from tests.support.files import CASES, parser_for

SAME = [
    ("%type na = nom | acc\n%type ng = na | dat\nN[C=ng] -> 'a'", "N[C=nom|acc|dat] -> 'a'"),
    ("N[C=ng] -> 'a'\n%type ng = ~gen", "N[C=~gen] -> 'a'"),
    ("%feature NUM = sg | pl\nN[NUM=~sg] -> 'a'", "N[NUM=pl] -> 'a'"),
    ("N[*CASE*=nom] -> 'a'", "N[CASE=nom] -> 'a'"),
    ("%define 3sg = [P=3, N=sg]\nV[A=@3sg] -> V[@3sg, +F]", "V[A=[P=3, N=sg]] -> V[P=3, N=sg, +F]"),
    ("%define same = [A=?x, B=?x]\nS[F=?x] -> T[@same]", "S[F=?y] -> T[A=?x, B=?x]"),
    ("%define a = [F=[G=1]]\nS[@a, F=[H=2]] -> 'a'", "S[F=[G=1, H=2]] -> 'a'"),
    (
        """%paradigm weak(stem, frame)
               V[@frame, P=3] -> '{stem}t'
               V[@frame, P=1|3] -> '{stem}en'
           %end
           %use weak('lach', [OBJ=none])""",
        "V[OBJ=none, P=3] -> 'lacht'\nV[OBJ=none, P=1|3] -> 'lachen'",
    ),
    (
        """%paradigm form(word, g)
               N[G=@g, LEMMA=@word] -> '{word}'
           %end
           %paradigm noun(stem, g)
               %use form('{stem}e', @g)
           %end
           %use noun(Hund, masc)""",
        "N[G=masc, LEMMA=Hunde] -> 'Hunde'",
    ),
    (
        "NP[A=(1)[P=3]] -> D[A->(1)] N[A->(1)]",
        "NP -> D N\n <NP A> = <D A>\n <2 A> = <0 A>\n <N A P> = 3",
    ),
    ("NP[C=(1)nom|acc] -> N[C->(1)]", "NP -> N\n <NP C> = <N C>\n <NP C> = nom|acc"),
    (
        "S -> A[F=(1)[G=1], H->(1)] B[F=(1)[G=2], H->(1)]",
        "S -> A[F=(1)[G=1], H->(1)] B[F=(2)[G=2], H->(2)]",
    ),
    ("S → NP VP", "S -> NP VP"),
    ("N[C=(nom|acc)] -> 'a'", "N[C=nom|acc] -> 'a'"),
    ("S -> VP/?x", "S[] -> VP[]/?x[]"),
    ("वाक्य->संज्ञा பெயர்", "वाक्य → संज्ञा  பெயர்"),
    ("संज्ञा[लिंग=पुल्लिंग, +एकवचन] -> 'राम'", "संज्ञा[एकवचन=True, लिंग='पुल्लिंग'] -> 'राम'"),
    ("%define dog = <\\x.dog(x)>\nS[M=<@dog(rex)>] -> 'a'", "S[M=<dog(rex)>] -> 'a'"),
    ("%paradigm n(s)\nN[M=<{s}(a)>] -> '{s}'\n%end\n%use n(dog)", "N[M=<dog(a)>] -> 'dog'"),
    ("S[M=<app(?f1,?x1)>] -> 'a'", "S[M=<(app(?a,?b))>] -> 'a'"),
    ("S –> ‘a’ „b“ “c” ‘geht’s’", "S -> 'a' 'b' 'c' 'geht’s'"),
    (
        "N[G=männlich, A=3sg, F=non-fin] -> 'Kind\\'s'",
        "N[G='männlich', A='3sg', F='non-fin'] -> \"Kind's\"",
    ),
    ("S -> '\\' 'a'", 'S -> "\\" "a"'),
]


@pytest.mark.parametrize(("text", "spelt_out"), SAME)
def test_it_means_what_it_abbreviates(text, spelt_out):
    assert Grammar.from_string(text) == Grammar.from_string(spelt_out)


@pytest.mark.parametrize(
    "text",
    [
        *(text for text, _ in SAME),
        *(path.read_text(encoding="utf-8") for path in sorted(CASES.glob("*cfg"))),
        "S/NP -> V^2 [0.25] | 'a' [0.75]",
        "S[] -> A/B",
        "S[SEM=<\\x.(p(x) & (?a & q))>, L=(?a + ?b), M={/}] -> A[SEM=<@x>, B=?b]",
    ],
)
def test_a_grammar_prints_as_text_that_loads_to_an_equal_grammar(text):
    grammar = Grammar.from_string(text)
    assert Grammar.from_string(str(grammar)) == grammar


def test_quotes_and_arrows_inside_a_word_stay_as_they_are():
    assert list(Grammar.from_string("S -> '→' \"‘a’\"").words) == ["→", "‘a’"]


def test_probabilities_belong_to_their_alternative():
    assert [r.probability for r in Grammar.from_string("S -> 'a' [0.4] | [.6]").rules] == [0.4, 0.6]


def test_an_intersection_is_printed_by_the_name_of_its_type():
    parser = parser_for("%type na = nom | acc\nS -> N[C=~dat]\nN[C=nom|acc|dat] -> 'a'")
    assert [str(tree) for tree in parser.parse("a")] == ["(S (N[C=na] a))"]


def test_an_entry_of_a_paradigm_keeps_the_line_of_its_use():
    grammar = Grammar.from_string("%paradigm p(s)\nV -> '{s}t'\n%end\n\n%use p(a)\n%use p(b)")
    assert [rule.line for rule in grammar.rules] == [5, 6]


def test_an_include_is_relative_to_its_file_and_read_once(write):
    write("sub/words.fcfg", "%include 'more.fcfg'\nN -> 'a'")
    write("sub/more.fcfg", "N -> 'b'")
    write("main.fcfg", 'S -> N\n%include "sub/words.fcfg"\n%include "sub/more.fcfg"')
    places = [(rule.file.replace("\\", "/"), rule.line) for rule in Grammar.load("main.fcfg").rules]
    assert places == [("main.fcfg", 1), ("sub/more.fcfg", 1), ("sub/words.fcfg", 2)]


def test_each_use_of_an_entry_gets_its_own_fresh_variable():
    parser = parser_for("%start S\nS[M=<?a & ?b>] -> W[M=?a] W[M=?b]\nW[M=<p(@x)>] -> 'w'")
    (tree,) = parser.parse("w w")
    assert str(tree.features["M"]) in ("(p(z1) & p(z2))", "(p(z2) & p(z1))")


def test_macros_that_double_each_other_hit_the_expansion_limit():
    macros = [f"%define m{n + 1} = [A=@m{n}, B=@m{n}]" for n in range(40)]
    with pytest.raises(LimitError, match="--max-expansion"):
        Grammar.from_string(
            "\n".join(["%define m0 = a", *macros, "S -> 'a'"]), limits=Limits(max_expansion=5000)
        )


@pytest.mark.parametrize("feature", ["'F", "F=x", "F[G]", "+F", "F-"])
def test_a_path_has_only_features_that_brackets_could_have(feature):
    with pytest.raises(GrammarError, match="cannot be a feature"):
        Grammar.from_string(f"S -> A\n  <A {feature}> = x")
