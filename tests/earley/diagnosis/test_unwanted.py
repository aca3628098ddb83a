"""Why a sentence is accepted that should not be, or has the wrong meaning or too few readings."""

import pytest

from earley import Limits, Parser, run_suite
from grammar import Grammar
from tests.support.english import SUITE, TEXT, with_mistakes

MEANINGS = """S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]
N[SEM=<hans>] -> 'Hans'
V[SEM=<\\x.sleep(x)>] -> 'schläft'
V[SEM=<\\x.see(x,y)>] -> 'sieht'
V -> 'lacht'
%start S
"""


@pytest.mark.parametrize(
    ("right", "wrong", "sentence", "kind", "path", "line"),
    [
        ("VP[AGR=?a] -> V[AGR=?a, -", "VP -> V[AGR=?a, -", "he sleep", "stops", "AGR", 8),
        ("DET[AGR=?a] N", "DET N", "these dog sleeps", "unshared", "AGR", 5),
        ("NP[CASE=acc]", "NP", "he sees they", "untested", "CASE", 9),
        (", CASE=acc] -> 'him'", "] -> 'him'", "him sleeps", "left-open", "CASE", 17),
    ],
)
def test_the_rule_that_loses_a_value_is_named(right, wrong, sentence, kind, path, line):
    diagnosis = Parser(with_mistakes((right, wrong))).parse(sentence).why_accepted()
    first = diagnosis.unchecked_values[0]
    assert (first.kind, first.path[0], first.rules[0].line) == (kind, path, line)
    assert "✗" in str(diagnosis)


def test_the_commands_explain_a_starred_sentence(earley, write):
    file = write("g.fcfg", TEXT.replace("VP[AGR=?a] -> V[AGR=?a, -", "VP -> V[AGR=?a, -"))
    write("g.fcfg.suite", "\n".join(SUITE))
    for answer in (earley("why", file, "*he sleep"), earley("test", file)):
        assert answer.status == 1
        assert "stops here" in answer.out
        assert "g.fcfg:8" in answer.out
    assert "earley repair g.fcfg" in answer.err
    assert earley("why", file, "*him sleeps").status == 0


def test_a_star_that_is_a_word_is_no_mark(earley, write):
    answer = earley("why", write("g.cfg", "S -> '*' 'a' | 'a'"), "* a", "--format", "json")
    assert answer.status == 0
    assert answer.json[0]["tokens"] == ["*", "a"]


@pytest.mark.parametrize(
    ("line", "passes"),
    [
        ("Hans schläft => [SEM=<sleep(hans)>]", True),
        ("Hans schläft => [SEM=<sleep(kim)>]", False),
        ("Hans schläft => [SEM=<sleep(hans)>, TENSE=past]", False),
        ("*Hans schläft => [SEM=<sleep(kim)>]", True),
        ("*Hans schläft => [SEM=<sleep(hans)>]", False),
        ("2: Hans schläft => [SEM=<sleep(hans)>]", False),
    ],
)
def test_a_suite_can_expect_a_meaning(line, passes):
    assert bool(run_suite(Grammar.from_string(MEANINGS), [line])) == passes


def test_an_arrow_that_is_a_word_is_no_mark():
    assert run_suite(Grammar.from_string("S -> 'a' '=>' '[F=1]'"), ["a => [F=1]"])


@pytest.mark.parametrize(("verb", "named"), [("sieht", "g.fcfg:4"), ("lacht", "g.fcfg:5")])
def test_a_meaning_with_a_free_or_open_variable_gets_a_warning(earley, write, verb, named):
    file = write("g.fcfg", MEANINGS)
    (warning,) = earley("parse", file, f"Hans {verb}", "--format", "json").json[0]["warnings"]
    assert named in warning
    assert "g.fcfg:" in warning
    assert "warnings" not in earley("parse", file, "Hans schläft", "--format", "json").json[0]


def test_a_missing_reading_is_explained_by_its_clash():
    text = "S -> A[F=1] | B[F=1]\nA[F=1] -> 'x'\nB[F=2] -> 'x'"
    shown = str(run_suite(Grammar.from_string(text), ["2: x"]))
    assert "nearest further analysis" in shown
    assert "F = 2" in shown


def test_a_largest_phrase_shows_its_gap():
    text = "%start Q\nQ -> 'who' S/NP\nS/?x -> NP VP/?x\nVP/?x -> V NP/?x\nNP/NP ->\n"
    text += "NP -> 'Kim'\nV -> 'saw'"
    assert "[S/NP Kim saw]" in str(Parser(Grammar.from_string(text)).parse("Kim saw Kim").why())


def test_the_verb_is_suspected_before_its_object():
    text = "S -> NP[NUM=?n] VP[NUM=?n]\nVP -> V NP\nNP[NUM=sg] -> 'he'\nNP[NUM=pl] -> 'them'\n"
    text += "V[NUM=sg] -> 'sees'\nV[NUM=pl] -> 'see'"
    grammar = Grammar.from_string(text)
    assert Parser(grammar).parse("he see them").why_accepted().unchecked_values[0].words == [0, 1]
    assert "NUM stops at VP" in str(run_suite(grammar, ["he sees them", "*he see them"]))


def chains(length, **options):
    """Two long chains of phrases. Each passes ten features up, and their mother compares none."""
    shared = ", ".join(f"F{n}=?f{n}" for n in range(10))
    left = ", ".join(f"F{n}=p" for n in range(10))
    right = left.replace("p", "q")
    text = f"""S -> L R
        L[{shared}] -> L[{shared}] 'a'
        R[{shared}] -> 'b' R[{shared}]
        L[{left}] -> 'x'
        R[{right}] -> 'y'"""
    parser = Parser(Grammar.from_string(text), **options)
    return parser.parse("x " + "a " * length + "b " * length + "y").why_accepted()


def test_only_places_near_each_other_are_compared_in_a_deep_tree():
    """There are 190 * 190 * 100 pairs of places, which is far more than this budget."""
    first = chains(190, limits=Limits(max_search_steps=300_000)).unchecked_values[0]
    assert (first.kind, first.rules[0].line) == ("unshared", 1)


def test_the_search_for_a_lost_value_keeps_to_its_budget():
    assert chains(3).unchecked_values
    assert not chains(3, limits=Limits(max_search_steps=1)).unchecked_values


MOODS = "NP -> 'Ann' ; V[MOOD=imp] -> 'go' ; V[MOOD=ind] -> 'goes'"
NUMBERS = "NP[NUM=sg] -> 'Ann' ; V[NUM=sg] -> 'runs' ; V[NUM=pl] -> 'go'"
AGREEING = "S -> NP[NUM=?n] VP[NUM=?n]"


def why_accepted(lines, sentence):
    return Parser(Grammar.from_string(lines.replace(" ; ", "\n"))).parse(sentence).why_accepted()


@pytest.mark.parametrize(
    ("lines", "kind", "path", "line"),
    [
        (f"S -> NP VP | VP ; VP -> V ; {MOODS}", "unread", "MOOD", 2),
        (f"S -> NP VP | VP ; VP[MOOD=?m] -> V[MOOD=?m] ; {MOODS}", "unread", "MOOD", 1),
        ("S -> 'Ann' V ; V[H=[M=imp]] -> 'go' ; V[H=[M=ind]] -> 'goes'", "unread", "H.M", 1),
        ("S -> 'Ann' V ; V[+IMP] -> 'go' ; V -> 'goes'", "unread", "IMP", 1),
        (f"S[MOOD=?m] -> NP V[MOOD=?m] ; {MOODS}", "untested", "MOOD", 1),
        (f"S -> NP[MOOD=?m] V[MOOD=?m] ; {MOODS}", "left-open", "MOOD", 2),
        (
            f"{AGREEING} ; VP[NUM=?n] -> V[NUM=sg] ; VP[NUM=?n] -> V[NUM=pl] ; {NUMBERS}",
            "stops",
            "NUM",
            3,
        ),
        (f"{AGREEING} ; VP -> V[NUM=sg] ; VP -> V[NUM=pl] ; {NUMBERS}", "stops", "NUM", 3),
        (f"{AGREEING} ; VP[NUM=?n] -> W[NUM=?n] ; W -> V[NUM=pl] ; {NUMBERS}", "stops", "NUM", 3),
        (
            f"{AGREEING} ; VP[NUM=sg] -> V ; VP[NUM=pl] -> V[NUM=?n] V[NUM=?n] ; {NUMBERS}",
            "untested",
            "NUM",
            2,
        ),
    ],
)
def test_a_feature_that_tells_the_words_apart_is_named(lines, kind, path, line):
    diagnosis = why_accepted(lines, "Ann go")
    first = diagnosis.unchecked_values[0]
    assert (first.kind, ".".join(first.path), first.rules[0].line) == (kind, path, line)
    assert "add a feature" not in str(diagnosis)


def test_an_unread_feature_is_said_to_be_set_in_entries():
    shown = " ".join(str(why_accepted(f"S -> NP VP ; VP -> V ; {MOODS}", "Ann go")).split())
    assert "MOOD is set in entries of V, but no rule reads it." in shown


def test_a_new_feature_is_advised_where_the_words_have_none():
    assert "add a feature" in str(why_accepted("S -> 'Ann' V ; V -> 'go' | 'goes'", "Ann go"))


def test_the_number_of_an_object_is_not_suspected():
    lines = f"{AGREEING} ; VP[NUM=?n] -> V[NUM=?n] NP ; NP[NUM=sg] -> 'Bo' ; NP[NUM=pl] -> 'we'"
    assert not why_accepted(f"{lines} ; V[NUM=sg] -> 'sees'", "Bo sees Bo").unchecked_values


def test_two_daughters_of_one_name_are_named_in_a_sentence():
    diagnosis = why_accepted("S -> N 'and' N ; N[C=nom] -> 'he' ; N[C=acc] -> 'him'", "he and him")
    assert "does not make its two daughters N share C" in str(diagnosis)


@pytest.mark.parametrize(
    ("sentence", "feature"),
    [("Ann sleep", "MOOD"), ("sleeps", "MOOD"), ("Ann sleeps Ann", "TR"), ("see he", "CASE")],
)
def test_the_good_sentences_show_which_unread_feature_matters(sentence, feature):
    text = """S -> NP VP | VP
        VP -> V | V NP
        NP -> 'Ann'
        NP[CASE=nom] -> 'he'
        V[MOOD=imp, -TR] -> 'sleep'
        V[MOOD=ind, -TR] -> 'sleeps'
        V[MOOD=imp, +TR] -> 'see'
        V[MOOD=ind, +TR] -> 'sees'"""
    parser = Parser(Grammar.from_string(text))
    good = ["sleep", "see Ann", "he sleeps", "he sees Ann"]
    trees = [next(iter(parser.parse(each))) for each in good]
    first, *_ = parser.parse(sentence).why_accepted(good_trees=trees).unchecked_values
    assert first.path == (feature,)


def test_a_verb_is_not_blamed_for_ignoring_the_gender_in_a_bundle():
    lines = "S -> P[AGR=?a] V[AGR=?a] | P[AGR=[G=f]] 'belle' ; V[AGR=[NUM=sg]] -> 'dort' ; "
    lines += "P[AGR=[NUM=sg, G=m]] -> 'il' ; P[AGR=[NUM=sg, G=f]] -> 'elle'"
    assert all(each.kind != "left-open" for each in why_accepted(lines, "il dort").unchecked_values)
