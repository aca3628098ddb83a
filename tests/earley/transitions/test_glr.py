"""GLR: the hard cases of Scott and Johnstone (2006), features, large grammars, and the trace."""

import json
import math
import pickle
from collections import Counter
from xml.etree import ElementTree

import pytest

from earley import LimitError, Limits, Parser, draw
from earley.parsing.words.tokens import Sentence
from grammar import Grammar, read_suite
from grammar.files.locating import bundled_grammars, suite_beside
from grammar.rule import Word
from grammar.tables.lazy_lr import LazyAutomaton
from grammar.tables.lr import LRTable
from grammar.tables.productions import Productions
from tests.support.files import CASES, corpus, parser_for
from tests.support.random_grammars import DISJUNCTIVE, OUTPUT, SENTENCES, grammar_text
from tests.support.seeds import over_seeds

SMALL = Limits(max_chart_size=50_000, max_structure_depth=12)
SUMS = "E -> E '+' E | 'n'"
HIDDEN_LEFT = "S -> A S 'b' | 'x'\nA ->"
AGREEMENT = """S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> N[NUM=?n] | NP[NUM=?n] PP
VP[NUM=?n] -> V[NUM=?n] NP | VP[NUM=?n] PP
PP -> 'in' NP
N[NUM=sg] -> 'fish' | 'New York'
N[NUM=pl] -> 'fish' | 'cats'
V[NUM=sg] -> 'eats'"""


def glr(text, **options):
    return parser_for(text, strategy="glr", **options)


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        pytest.param("S -> 'a' S A |\nA ->", {"": 1, "a": 1, "a a a": 1}, id="hidden right"),
        pytest.param("S -> 'a' S B B | 'a'\nB -> 'b' |", {"a a a": 1, "a a a b": 4}, id="nulled"),
        pytest.param(HIDDEN_LEFT, {"x": 1, "x b b b": 1, "b": 0}, id="hidden left"),
        pytest.param("S -> A S 'b' | 'x'\nA -> 't' |", {"t x b b": 2, "t t x b": 0}, id="optional"),
        pytest.param("S -> 'a' A\nA -> B | C\nB ->\nC ->", {"a": 2}, id="two empty trees"),
        pytest.param("S -> S | 'a'", {"a": math.inf, "a a": 0}, id="cycle"),
        pytest.param("S -> S S | 'a' |", {"": math.inf, "a a": math.inf}, id="empty cycle"),
        pytest.param("S -> 'a' | C 'b'\nC -> C | 'a'", {"a": 1, "a b": math.inf}, id="unused"),
        pytest.param("S -> S S S | S S | 'b'", {"b b b": 3, "b b b b b": 38}, id="dense"),
        pytest.param("S -> 'a' S 'a' | 'a'", {"a a a a a": 1, "a a": 0}, id="palindromes"),
        pytest.param("S -> S 'a'", {"a": 0, "": 0}, id="no sentence"),
    ],
)
def test_the_hard_cases(text, counts):
    parser = glr(text)
    assert {sentence: parser.parse(sentence).count for sentence in counts} == counts
    assert all(parser.trace(sentence).accepted == bool(n) for sentence, n in counts.items())


@pytest.mark.parametrize("values", [(), DISJUNCTIVE, OUTPUT])
@over_seeds(15, at_least=15)
def test_forests_and_traces_agree_with_the_parser(values, seed):
    """A grammar whose categories grow past the limit has one spare."""
    try:
        compare_with_the_parser(values, seed)
    except LimitError:
        compare_with_the_parser(values, seed + 15)


def compare_with_the_parser(values, seed):
    grammar = Grammar.from_string(grammar_text(100 + seed, values))
    parser, other = (Parser(grammar, strategy=name, limits=SMALL) for name in ("earley", "glr"))
    for words in SENTENCES[:12]:
        expected, found = parser.parse(words), other.parse(words)
        assert found.count == expected.count
        assert expected.count > 20 or Counter(found) == Counter(expected)
    trace = other.trace(SENTENCES[seed % 12])
    assert trace.accepted == bool(parser.parse(SENTENCES[seed % 12]))
    assert str(trace)


@over_seeds(40, at_least=40)
def test_the_lazy_automaton_is_that_of_the_slr_table(seed):
    productions = Productions(Grammar.from_string(grammar_text(seed)))
    table, lazy = LRTable(productions, "slr", Limits()), LazyAutomaton(productions)
    twins = {table.states[0]: lazy.start}
    for state in table.states:
        assert twins[state].kernel == set(state.kernel)
        for symbol in (*productions.names, *productions.words):
            target = lazy.goto(twins[state], symbol)
            assert (target is not None) == (symbol in state.transitions)
            assert not target or twins.setdefault(state.transitions[symbol], target) is target
    for word in productions.words:
        followed = {name for name in productions.names if (word,) in table.sets.follow[name]}
        assert lazy.followed_by(word) == followed


def failed_cases(file, suite, every=1):
    parser = Parser(Grammar.load(file), strategy="glr", lexicon=False)
    cases = read_suite(suite)[::every]
    return [case for case in cases if not case.is_met_by(parser.parse(case.sentence).count)]


def test_the_counts_of_nltks_suites():
    suites = sorted(corpus("nltk").glob("*.suite"))
    assert len(suites) > 30
    assert [case for suite in suites for case in failed_cases(suite.with_suffix(""), suite)] == []


@pytest.mark.large
def test_a_large_lexicon_needs_no_whole_table():
    file = bundled_grammars()["german"]
    assert failed_cases(file, suite_beside(file), every=400) == []


def test_the_counts_of_atis():
    assert failed_cases(corpus("large/atis.cfg"), corpus("large/atis_sentences.txt"), 25) == []


def test_long_rules_are_not_reduced_path_by_path():
    text = "S -> A A A A A A A A A A\nA -> A 'a' | 'a'"
    assert glr(text, limits=SMALL).parse(["a"] * 30).count == math.comb(29, 9)


@pytest.mark.parametrize("text", ["S -> S 'a' | 'a'", "S -> 'a' S | 'a'"])
def test_the_work_is_linear_where_the_table_has_no_conflict(text):
    assert glr(text, limits=Limits(max_chart_size=30_000)).parse(["a"] * 3000).count == 1


def test_terminals_of_several_tokens_may_overlap():
    parser = glr("S -> W S | W\nW -> 'a' | 'b' | 'c' | 'a b' | 'b c' | 'a b c'")
    assert parser.parse("a b c").count == 4
    assert parser.trace("a b c").accepted


def test_a_lattice_has_the_readings_of_all_its_paths():
    grammar = Grammar.from_string("S -> 'x' 'y' | 'z' 'y' | 'w'")
    strategy = Parser(grammar, strategy="glr", limits=SMALL).pipeline.strategy
    matches = (((Word("x"), 1), (Word("z"), 1), (Word("w"), 2)), ((Word("y"), 2),))
    assert strategy.forest(Sentence("? ?", ("?", "?"), matches)).readings == 3


@pytest.mark.parametrize(
    "rules",
    [
        "A[F=[G=?x]] -> A[F=?x]\nA[F=a] -> 'a'",
        "A[F=[G=?x]] -> A[F=?x]\nA[F=a] ->",
        "A[F=[L=?x, R=?y]] -> A[F=?x] A[F=?y]\nA[F=a] ->",
    ],
)
def test_growing_categories_end_at_a_limit(rules):
    parser = glr(f"S -> A | A 'a' | A[F=b] 'b'\n{rules}", limits=SMALL)
    for run in (parser.parse, parser.trace):
        with pytest.raises(LimitError):
            run("a")


def test_meanings_do_not_multiply_the_nodes():
    text = "%start S\nS[SEM=<f(?a,?b)>] -> S[SEM=?a] S[SEM=?b]\nS[SEM=<x>] -> 'a'"
    parser = glr(text, limits=SMALL)
    result = parser.parse(["a"] * 16)
    assert result.count == math.comb(30, 15) // 16
    assert str(next(iter(result)).features["SEM"]).count("x") == 16


def test_exploding_work_ends_at_a_limit():
    parser = Parser(Grammar.load(CASES / "catalan.cfg"), strategy="glr", limits=SMALL)
    with pytest.raises(LimitError, match="chart has grown"):
        parser.parse(["a"] * 200)
    with pytest.raises(LimitError, match="trace of glr is too large"):
        parser.trace(["a"] * 25)


def test_a_parser_can_be_pickled():
    assert pickle.loads(pickle.dumps(glr(SUMS))).parse("n + n + n").count == 2


def test_without_conflicts_the_stacks_are_those_of_lr():
    grammar, sentence = Grammar.load("expressions"), "id + id * id"
    one = Parser(grammar, strategy="lr", kind="slr").trace(sentence).steps
    other = Parser(grammar, strategy="glr").trace(sentence).steps
    assert [(s.action, s.stack) for s in one[:-1]] == [(s.action, s.stack) for s in other[:-1]]


def test_the_text_shows_splits_merges_and_cycles():
    text = str(glr(SUMS).trace("n + n + n"))
    assert "0 ─┬─E─ 1 ─+─ 3 ─E─ 4 ─+─┬─ [3]\n         └─E─ 1 ─+─────────────┘" in text
    assert "shift '+', go to 3 (merged)" in text
    assert "go to 1 (packed)" in text
    assert "0 ─A─ [2] ─A─ ↺2" in str(glr(HIDDEN_LEFT).trace("x b"))


def test_the_json_has_the_graph_beside_the_keys_of_a_stack(earley, write):
    answer = earley("trace", write("g.cfg", SUMS), "n + n + n", "--strategy=glr", "--format=json")
    step = json.loads(answer.out)["steps"][6]
    assert set(step) == {"number", "action", "stack", "input", "dead_end", "failure", "graph"}
    nodes, edges = step["graph"]["nodes"], step["graph"]["edges"]
    assert [(node["state"], node["position"]) for node in nodes if node["is_top"]] == [(3, 4)]
    assert [nodes[edge["below"]]["state"] for edge in edges if edge["is_new"]] == [1, 4]


def test_words_stay_text_in_every_picture():
    trace = glr("S -> S S | '<b>&%$'").trace(["<b>&%$"] * 3)
    ElementTree.fromstring(draw(trace, "svg"))
    for form in ("svg", "html", "latex", "dot"):
        assert "<b>&%$" not in draw(trace, form)
    assert draw(trace, "latex").count(r"\begin{tikzpicture}") == len(trace.steps)
    assert draw(trace, "html").count('<g class="stack">') == len(trace.steps)


@pytest.mark.parametrize(
    ("sentence", "expected", "blames_features"),
    [
        ("cats eats fish in New York", "at the end: VP[NUM=sg] does not unify with VP[NUM=pl]", 1),
        ("cats cats", 'position 1, before "cats": state 6 has nothing for "cats", only for', 0),
        ("cats eats fish in", "has nothing for the end", 0),
        ("in", "There is no first step", 0),
    ],
)
def test_a_rejection_says_where_and_why(sentence, expected, blames_features):
    notes = " ".join(glr(AGREEMENT).trace(sentence).notes)
    assert expected in notes
    assert notes.count("The features are the cause") == blames_features


def test_a_rejection_names_a_clash_that_another_stack_has_outlived():
    text = "S -> A 'y' 'y' | 'x' 'y' 'z'\nA -> X[F=a]\nX[F=b] -> 'x'"
    _, last, _, cause = glr(text).trace("x y y").notes
    assert 'at position 2, before "y"' in last
    assert "needs the A of step 3, where X[F=b] does not unify with X[F=a]" in cause


def test_a_rejection_names_a_start_category_that_clashes():
    trace = glr("%start S[F=a]\nS[F=b] -> 'x'").trace("x")
    assert "S[F=b] is not the start category S[F=a]" in trace.notes[1]
