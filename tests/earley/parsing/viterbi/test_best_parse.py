"""The best parse under a PCFG, which is found without a forest."""

import json
import math
import pickle
import random
from itertools import islice

import pytest

from earley import LimitError, Limits, Parser
from earley.parsing.chart.engine import ChartEngine
from earley.parsing.viterbi.search import LONGEST_SENTENCE
from earley.parsing.viterbi.table import RowLayout
from earley.treebank import induce_pcfg, read_treebank, train
from earley.treebank.skeletons import tagged_words
from grammar import Grammar, Rule
from grammar.rule import Word
from tests.support.files import corpus, parser_for

PAIRS = "S -> S S [0.4] | S S S [0.1] | 'a' [0.5]"
NAMES = ["S", "A", "B", "C"]
TIGHT = 15_000
"""Enough steps for the best parse of 60 words under `PAIRS`, but not for their forest."""


def random_grammar(chance, weights):
    """It may have unary cycles, words among daughters, a two-word terminal and repeated rules."""
    symbols = [*NAMES, *NAMES, Word("a"), Word("b"), Word("a b")]
    rules = [Rule(name, (Word(chance.choice("ab")),)) for name in NAMES]
    for _ in range(chance.randint(4, 16)):
        body = chance.choices(symbols, k=chance.choice([1, 1, 2, 2, 2, 3, 3, 4]))
        rules.append(Rule(chance.choice(NAMES), tuple(body)))
    rules += chance.sample(rules, 2)
    return Grammar(rule.with_probability(chance.choice(weights)) for rule in rules)


@pytest.fixture
def by_forest(monkeypatch):
    def parse(parser, sentence):
        with monkeypatch.context() as patch:
            patch.setattr("earley.parsing.viterbi.search.LONGEST_SENTENCE", -1)
            return parser.parse(sentence)

    return parse


@pytest.fixture
def no_forest(monkeypatch):
    monkeypatch.setattr(ChartEngine, "forest", lambda *_: pytest.fail("a forest was built"))


@pytest.mark.parametrize("seed", range(20))
def test_a_row_takes_the_lower_cost_at_each_position(seed):
    chance = random.Random(seed)
    highest = chance.choice([0, 1, 7, 8, 1 << 70])
    layout = RowLayout(6, highest)
    costs = [chance.choices([0, highest, highest // 2, layout.absent], k=6) for _ in range(2)]
    rows = [layout.all_absent] * 2
    for position in range(6):
        rows = [layout.with_cost(rows[n], position, costs[n][position]) for n in range(2)]
    lowest = layout.lower(rows[0], rows[1] + highest * layout.ones)
    expected = [min(first, second + highest) for first, second in zip(*costs, strict=True)]
    assert [layout.cost_at(lowest, position) for position in range(6)] == expected


@pytest.mark.parametrize("seed", range(150))
def test_the_trees_are_those_of_the_forest_in_an_order_as_good(seed, by_forest):
    chance = random.Random(seed)
    with_ties, with_extremes = [0.25, 0.5], [0, 1, 1, 1e-300, 0.5, None]
    weights = [with_ties, with_extremes, [chance.random() for _ in range(30)]][seed % 3]
    parser = Parser(random_grammar(chance, weights))
    for length in [0, 1, 2, 3, 3, 4, 5, 6, 9]:
        sentence = " ".join(chance.choices("ab", k=length))
        result, expected = parser.parse(sentence), by_forest(parser, sentence)
        assert (result._best is not None) == bool(result) == bool(expected)
        trees, ranked = list(islice(result, 30)), list(islice(expected, 30))
        assert [t.log_probability for t in trees] == [t.log_probability for t in ranked]
        assert len(set(trees)) == len(trees)
        assert result.count == expected.count
        if result.count <= 30:
            assert set(trees) == set(ranked)
        if length <= 2:
            assert set(result.trees(cycles=False)) == set(expected.trees(cycles=False))
        if result.count < math.inf:
            assert result.total_probability == expected.total_probability


@pytest.mark.parametrize("seed", range(40))
def test_the_best_tree_is_as_probable_as_nltks_on_random_grammars(seed):
    nltk = pytest.importorskip("nltk")
    chance = random.Random(seed)
    rules = dict.fromkeys(random_grammar(chance, [None]).rules)
    weights = {rule: chance.random() for rule in rules if Word("a b") not in rule.body}
    totals = {name: sum(w for r, w in weights.items() if r.name == name) for name in NAMES}
    grammar = Grammar(r.with_probability(w / totals[r.name]) for r, w in weights.items())
    ours, theirs = Parser(grammar), nltk.ViterbiParser(nltk_pcfg(nltk, grammar))
    for length in range(1, 8):
        words = chance.choices(list(grammar.words), k=length)
        expected = [pytest.approx(tree.prob(), rel=1e-9, abs=0) for tree in theirs.parse(words)]
        assert [tree.probability for tree in islice(ours.parse(words), 1)] == expected


def nltk_pcfg(nltk, grammar):
    def symbol(each):
        return each.text if isinstance(each, Word) else nltk.Nonterminal(each)

    rules = [
        nltk.ProbabilisticProduction(symbol(r.name), [*map(symbol, r.body)], prob=r.probability)
        for r in grammar.rules
    ]
    return nltk.PCFG(symbol(grammar.start_name), rules)


def test_on_a_treebank_the_best_tree_is_as_probable_as_the_forests(by_forest):
    trees = read_treebank(*(corpus(f"treebank/wsj_{n:04}.mrg") for n in range(1, 22)))
    parser = Parser(induce_pcfg(trees[:-60], unseen_words=True))
    sentences = [[word for word, _ in tagged_words(tree)] for tree in trees[-60:]]
    for words in sorted(sentences, key=len)[:12]:
        best, expected = (islice(r, 1) for r in (parser.parse(words), by_forest(parser, words)))
        assert [t.log_probability for t in best] == [t.log_probability for t in expected]


def test_the_truth_and_the_first_tree_need_no_forest(no_forest):
    parser = parser_for(PAIRS + "\nT -> 'b' [1]")
    assert parser.parse("a a a")
    assert not parser.parse("a b")
    assert next(iter(parser.parse("a a a"))).probability == pytest.approx(0.16 * 0.5**3)


def test_unseen_words_need_no_forest(no_forest):
    text = "%lexicon word-classes\nS -> N N [1]\nN -> 'dog' [0.75] | '<unseen>' [0.25]"
    result = parser_for(text).parse("dog wug")
    assert next(iter(result)).probability == pytest.approx(0.75 * 0.25)
    assert result.outside_words == ["wug"]


def test_a_model_needs_no_forest(no_forest, write):
    trees = read_treebank(write("t.mrg", "(S (NP (DT a) (NN dog)) (VP (VBZ barks)))"))
    assert str(train(trees, strategy="pcfg").parse("a dog barks")) == str(trees[0])


def test_an_outside_entry_may_change_the_share_of_other_rules():
    grammar = Grammar.from_string("S -> N [1]\nN -> N N | 'a' [0.5]")
    parser = Parser(grammar, lexicon=lambda word: ["N"])
    assert next(iter(parser.parse("a x"))).probability == pytest.approx(0.25 * 0.5 * 0.25)


def test_the_first_tree_is_the_same_after_counting_and_pickling():
    result = parser_for(PAIRS).parse("a a a a a")
    first, copy = next(iter(result)), pickle.loads(pickle.dumps(result))
    assert result.count == copy.count == 38
    assert next(iter(result)) == next(iter(copy)) == first
    assert list(pickle.loads(pickle.dumps(result))) == list(copy)


@pytest.mark.parametrize(
    ("text", "options", "probability"),
    [
        ("S -> 'a' S [0.5] | [0.5]", {}, 0.125),
        ("S -> A+ [1]\nA -> 'a' [0.5] | 'b' [0.5]", {}, None),
        ("S -> A[N=?n] A[N=?n] [1]\nA[N=sg] -> 'a' [0.5]\nA[N=pl] -> 'b' [0.5]", {}, 0.25),
        ("S -> S S [0.5] | 'a' [0.5]", {"strategy": "cky"}, 0.125),
    ],
)
def test_other_grammars_and_strategies_use_the_forest(text, options, probability):
    result = Parser(Grammar.from_string(text), **options).parse("a a")
    (tree,) = result
    assert result._best is None
    assert probability is None or tree.probability == pytest.approx(probability)


@pytest.mark.parametrize("length", [LONGEST_SENTENCE, 5000])
def test_a_long_list_stays_within_a_limit_that_is_enough_for_its_forest(length):
    grammar = Grammar.from_string("S -> 'a' S [0.5] | 'a' [0.5]")
    result = Parser(grammar, limits=Limits(max_chart_size=20 * length)).parse("a " * length)
    assert next(iter(result)).log_probability == pytest.approx(length * math.log(0.5))


def test_a_sentence_that_is_too_long_for_both_ways_is_refused():
    with pytest.raises(LimitError):
        Parser(Grammar.from_string(PAIRS), limits=Limits(max_chart_size=TIGHT)).parse("a " * 200)


def test_past_the_forests_limit_only_the_best_tree_is_known():
    parser = Parser(Grammar.from_string(PAIRS), limits=Limits(max_chart_size=TIGHT))
    result = parser.parse("a " * 60)
    trees = iter(result)
    assert next(trees).span == (0, 60)
    for ask in (lambda: next(trees), lambda: result.count, lambda: result.total_probability):
        with pytest.raises(LimitError):
            ask()
    assert result
    assert next(iter(result)).span == (0, 60)
    assert repr(result).endswith("not counted>")


def test_the_command_shows_the_best_tree_where_counting_hits_a_limit(earley, write):
    command = "parse", write("g.pcfg", PAIRS), "a " * 60, "--max-chart-size", str(TIGHT)
    text = earley(*command)
    assert text.status == 3
    assert "the count is unknown" in " ".join(text.out.split())
    assert "--max-chart-size" in text.out
    assert "Reading 1, probability" in text.out
    assert "more reading" not in text.out
    data = json.loads(earley(*command, "--format", "json", "--limit", "1").out)
    assert (data["count"], len(data["trees"])) == (None, 1)
    assert "--max-chart-size" in data["error"]
    assert "total_probability" not in data
    brackets = earley(*command, "--format", "bracket")
    assert brackets.out.startswith("(S ")
    assert "the count is unknown" in brackets.err
    assert "the count is unknown" in earley(*command, "--format", "html").out
    assert earley(*command, "--count").out.startswith("no answer")


def test_with_limit_1_the_command_does_not_count_a_large_forest(earley, write, no_forest):
    command = "parse", write("g.pcfg", PAIRS), "a " * 80, "--limit", "1"
    text, brackets = earley(*command), earley(*command, "--format", "bracket")
    assert (text.status, brackets.status, brackets.err) == (0, 0, "")
    assert "the count is unknown" in " ".join(text.out.split())
    assert "--count counts the readings" in text.out


def test_with_limit_1_json_and_small_forests_are_still_counted(earley, write):
    grammar = write("g.pcfg", PAIRS)
    assert "(38 readings)" in earley("parse", grammar, "a " * 5, "--limit", "1").out
    line = earley("parse", grammar, "a " * 80, "--limit", "1", "--format", "json").out
    assert json.loads(line)["count"] > 10**40


def test_in_a_batch_the_error_says_whether_counting_would_raise():
    parser = Parser(Grammar.from_string(PAIRS), limits=Limits(max_chart_size=TIGHT))
    short, long = parser.parse_many(["a a a", "a " * 60])
    assert (short.error, short.count) == (None, 3)
    assert long.error.limit == "max_chart_size"
