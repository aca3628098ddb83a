"""The strategies that follow a table, and the size of traces with a stack."""

import pickle
import random
from collections import Counter
from functools import cache
from itertools import product

import pytest

from earley import LimitError, Limits, Parser, StrategyError
from grammar import Grammar
from grammar.dotted import Category
from tests.support.files import parser_for
from tests.support.random_grammars import DISJUNCTIVE
from tests.support.seeds import over_seeds

WITHOUT_LEFT_RECURSION = """
E -> T E2
E2 -> '+' T E2 |
T -> F T2
T2 -> '*' F T2 |
F -> '(' E ')' | 'id'
"""
SMALL = Limits(max_chart_size=200_000)
UNQUOTED = "Expr -> Expr plus Term | Term\nTerm -> id"


@pytest.mark.parametrize("strategy", ["ll", "lr", "recursive-ascent"])
def test_no_strategy_follows_an_empty_table(strategy):
    with pytest.raises(StrategyError, match="put it in quotes: 'plus'"):
        parser_for(UNQUOTED, strategy=strategy)


def nearly_deterministic(seed, values):
    """Most rules have a word of their own, so that many of these grammars have no conflict."""
    chance = random.Random(seed)

    def category(name):
        has_value = values and chance.random() < 0.5
        return f"{name}[F={chance.choice(values)}]" if has_value else name

    lines = ["%start S"]
    for name in "SAB":
        for word in chance.sample("xyz", 2):
            body = chance.choices("SAB", k=chance.choice([0, 0, 1, 1, 2]))
            body.insert(chance.choice([0, 0, 0, len(body)]), f"'{word}'")
            body = body if chance.random() < 0.9 else []
            for _ in range(chance.choice([1, 2]) if values else 1):
                spelt = (each if each[0] == "'" else category(each) for each in body)
                lines.append(f"{category(name)} -> {' '.join(spelt)}")
    return "\n".join(lines)


@cache
def trees_of_short_sentences(grammar):
    parser = Parser(grammar)
    sentences = (words for length in range(5) for words in product("xyz", repeat=length))
    return {words: Counter(parser.parse(words)) for words in sentences}


@pytest.mark.parametrize("values", [(), DISJUNCTIVE])
@pytest.mark.parametrize(
    "options",
    [
        {"strategy": "ll"},
        {"strategy": "ll", "lookahead": 2},
        {"strategy": "lr", "kind": "slr"},
        {"strategy": "lr"},
        {"strategy": "recursive-ascent", "kind": "lr1"},
    ],
    ids=str,
)
@over_seeds(24, at_least=24)
def test_each_strategy_gives_the_trees_of_the_parser(options, values, seed):
    """Grammars are drawn until one has no conflict, and has a short sentence."""
    for each in range(seed, 24 * 10, 24):
        grammar = Grammar.from_string(nearly_deterministic(each, values))
        try:
            other = Parser(grammar, **options)
        except StrategyError:
            continue
        expected = trees_of_short_sentences(grammar)
        assert {words: Counter(other.parse(words)) for words in expected} == expected
        if any(expected.values()):
            return
    pytest.fail("ten grammars in a row were refused, or had no short sentence")


@pytest.mark.parametrize("strategy", ["ll", "lr", "recursive-ascent"])
def test_a_clash_is_the_reason_for_a_dead_end(strategy):
    text = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'it'\nV[NUM=pl] -> 'run'"
    trace = parser_for(text, strategy=strategy).trace("it run")
    assert not trace.accepted
    assert "does not unify" in trace.steps[-1].failure


@pytest.mark.parametrize("strategy", ["ll", "lr", "recursive-ascent"])
def test_each_way_to_read_the_input_as_words_is_followed(strategy):
    text = "S -> 'New York' | 'New' 'York'"
    assert parser_for(text, strategy=strategy).parse("New York").count == 2


@pytest.mark.parametrize("strategy", ["ll", "lr", "recursive-ascent"])
def test_a_long_sentence_needs_no_stack_of_python(strategy):
    parser = parser_for(WITHOUT_LEFT_RECURSION, strategy=strategy)
    assert parser.parse(["("] * 1500 + ["id"] + [")"] * 1500).count == 1


@pytest.mark.parametrize(
    "strategy",
    ["top-down", "shift-reduce", "left-corner", "ll", "ll-star", "lr", "recursive-ascent"],
)
def test_a_trace_writes_each_category_a_few_times_and_not_once_in_each_row(strategy, monkeypatch):
    parser = parser_for("S -> A S | 'b'\nA -> 'a'", strategy=strategy)
    written = []
    monkeypatch.setattr(Category, "__str__", lambda self: written.append(self) or self.name)
    trace = parser.trace(["a"] * 200 + ["b"])
    assert len(written) <= 5 * len(trace.steps)
    (tree,) = trace.steps[-1].trees
    assert [child.label for child in tree.children] == ["A", "S"]


@pytest.mark.parametrize("strategy", ["lr", "shift-reduce", "glr"])
def test_the_long_rows_of_a_trace_count_towards_the_limit(strategy):
    """There are only 100 rows, but each has the 50,000 words that were never read."""
    text = "S -> S 'a' | 'a'\nT -> 'b'"
    parser = parser_for(text, strategy=strategy, greedy=strategy == "shift-reduce", limits=SMALL)
    with pytest.raises(LimitError, match="too large to keep"):
        parser.trace(["a"] * 50 + ["?"] * 50_000)


def test_a_trace_can_be_pickled_with_its_trees():
    trace = Parser(Grammar.load("expressions"), strategy="lr").trace("id * id")
    copy = pickle.loads(pickle.dumps(trace.steps))
    assert [step.trees for step in copy] == [step.trees for step in trace.steps]


def test_the_ways_to_read_a_long_lookahead_count_towards_the_limit():
    """Thirty words can be read as 'a' and 'a a' in 2³⁰ ways."""
    text = "S -> 'a' S | 'b' 'a a'"
    parser = parser_for(text, strategy="ll", lookahead=30, limits=SMALL)
    with pytest.raises(LimitError, match="chart has grown"):
        parser.parse("a " * 70)


def test_the_trace_of_lr_has_the_states_of_the_textbook():
    steps = Parser(Grammar.load("expressions"), strategy="lr").trace("id * id").steps
    assert " ".join(steps[4].stack) == "0 T 2 * 7 id 5"
    assert [step.action.split()[0] for step in steps[-3:]] == ["reduce", "reduce", "accept"]


def test_recursive_ascent_returns_once_for_each_daughter():
    steps = Parser(Grammar.load("expressions"), strategy="recursive-ascent").trace("( id )").steps
    actions = [step.action for step in steps]
    at = actions.index("build F → '(' E ')'")
    assert actions[at + 1 : at + 5] == [
        "return F from state11())",
        "return F from state8(E)",
        "return F from state4(()",
        "call state3(F)",
    ]


def test_a_refusal_shows_the_conflict_and_a_remedy_that_works(earley):
    answer = earley("parse", "expressions", "id", "--strategy", "ll")
    assert answer.status == 2
    assert "predict E → T   (expressions.cfg:5)" in answer.err
    assert "remove-left-recursion`, it is LL(1)" in " ".join(answer.err.split())


@pytest.mark.parametrize(
    "options",
    [{"lookahead": 2}, {"strategy": "ll", "kind": "slr"}, {"strategy": "lr", "kind": "x"}],
)
def test_an_option_that_does_not_fit_is_refused(options):
    with pytest.raises(StrategyError):
        parser_for("S -> 'a'", **options)


@pytest.mark.parametrize("strategy", ["ll", "lr"])
def test_an_outside_lexicon_may_have_all_the_entries(strategy):
    entries = {"dogs": ["N"], "bark": ["V"]}
    parser = parser_for("S -> N V", strategy=strategy, lexicon=lambda word: entries.get(word, []))
    assert [parser.parse(s).count for s in ("dogs bark", "dogs dogs")] == [1, 0]
