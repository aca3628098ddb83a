import json
import math
import random
from decimal import Decimal
from itertools import islice

import pytest

from earley import LimitError, Parser
from grammar import Grammar, Rule, check, read_suite
from grammar.rule import Word
from tests.support.files import corpus, parser_for
from tests.support.random_grammars import SENTENCES, grammar_text


def probabilities(text, sentence, most=None):
    return [tree.probability for tree in islice(parser_for(text).parse(sentence), most)]


def test_the_most_probable_reading_comes_first():
    text = "S -> A [0.2] | B [0.8]\nA -> 'x' [1]\nB -> 'x' [0.5] | 'y' [0.5]"
    assert probabilities(text, "x") == [0.4, 0.2]


def test_cycles_and_empty_rules_give_an_endless_series_in_order():
    assert probabilities("S -> S [0.5] | 'a' [0.5]", "a", 3) == [0.5, 0.25, 0.125]
    text = "S -> S S [0.25] | 'a' [0.5] | [0.25]"
    assert probabilities(text, "a", 3) == [0.5, 0.5 * 0.25**2, 0.5 * 0.25**2]
    assert probabilities("S -> A [1]\nA -> S [1] | 'a' [1]", "a", 3) == [1, 1, 1]


def test_the_best_of_very_many_equal_readings_come_at_once():
    assert (
        probabilities("S -> S S [0.5] | 'a' [0.5]", "a " * 40, 3)
        == [pytest.approx(0.5**79, rel=1e-11, abs=0)] * 3
    )


def test_a_rule_written_twice_is_one_reading_with_the_higher_probability():
    assert probabilities("S -> 'a' [0.25] | 'a' [0.75]", "a") == [0.75]


def test_rules_without_a_probability_share_what_is_left():
    text = "S -> A\nA -> 'a' [0.5] | 'b' | 'c'"
    assert probabilities(text, "b") == [0.25]
    assert probabilities("S -> 'a' [1] | 'b'", "b") == [0]


def test_a_long_sentence_does_not_underflow(earley, write):
    grammar = write(
        "g.pcfg", "S -> A [0.5] | B [0.5]\nA -> A 'a' [0.001] | [0.999]\nB -> B 'a' [0.01] | [0.99]"
    )
    first, second = Parser(Grammar.load(grammar)).parse("a " * 200)
    assert first.log_probability == pytest.approx(math.log(0.495) + 200 * math.log(0.01))
    assert (first.children[0].category, second.children[0].category) == ("B", "A")
    assert "probability 4.95e-401" in earley("parse", grammar, "a " * 200).out
    line = earley("parse", grammar, "a " * 200, "--format", "json").out
    written = json.loads(line, parse_float=Decimal)["trees"][0]["probability"]
    assert float(written.scaleb(401)) == pytest.approx(4.95)


@pytest.mark.parametrize("seed", range(60))
def test_best_first_is_the_sorted_list_of_all_readings(seed):
    chance, plain = random.Random(seed), Grammar.from_string(grammar_text(seed))
    weighted = plain.with_rules(
        r.with_probability(chance.choice([0.1, 0.3, 0.5])) for r in plain.rules
    )
    for words in SENTENCES[:15]:
        result = Parser(weighted).parse(words)
        best = list(islice(result, 20))
        found = [tree.log_probability for tree in best]
        assert found == sorted(found, reverse=True)
        assert len(set(best)) == min(20, result.count)
        for tree in best:
            product = math.prod(node.rule.probability for node in tree.subtrees())
            assert tree.probability == pytest.approx(product, rel=1e-11, abs=0)
        if result.count <= 20:
            assert set(best) == set(Parser(plain).parse(words))
        elif result.count == math.inf:
            others = islice(result.trees(cycles=False), 20)
            assert all(tree in best or tree.log_probability <= found[-1] for tree in others)


@pytest.mark.parametrize("name", ["basque1", "basque2", "spanish1", "spanish2"])
def test_the_best_parse_is_as_probable_as_that_of_nltks_viterbi_parser(name):
    nltk = pytest.importorskip("nltk")
    file = corpus(f"nltk/{name}.pcfg")
    ours = Parser(Grammar.load(file))
    theirs = nltk.ViterbiParser(nltk.PCFG.fromstring(file.read_text(encoding="utf-8")))
    sentences = [case.sentence.split() for case in read_suite(f"{file}.suite") if case.readings]
    assert sentences
    for words in sentences:
        expected = next(theirs.parse(words)).prob()
        assert next(iter(ours.parse(words))).probability == pytest.approx(
            expected, rel=1e-11, abs=0
        )


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("S -> 'a' [0.5] | 'b' [0.4]", ["probability-sum"]),
        ("S -> 'a' [0.333] | 'b' [0.333] | 'c' [0.333]", []),
        ("S -> 'a' [0.5] | 'b'", ["no-probability"]),
        ("%start S\nS[N=sg] -> 'a' [1]\nS[N=pl] -> 'b' [1]", []),
    ],
)
def test_check_reports_probabilities_that_do_not_sum_to_one(text, codes):
    assert [finding.code for finding in check(Grammar.from_string(text))] == codes


def test_the_total_probability_is_the_sum_over_the_readings():
    result = parser_for("S -> S S [0.4] | 'a' [0.6]").parse("a a a a")
    assert result.total_probability == pytest.approx(5 * 0.4**3 * 0.6**4)
    assert result.total_probability == pytest.approx(sum(tree.probability for tree in result))


@pytest.mark.parametrize(
    ("text", "sentence", "total"),
    [
        ("S -> S [0.5] | 'a' [0.25] | 'b' [0.25]", "a", 0.5),
        ("S -> 'a' E [1]\nE -> E E [0.25] | [0.75]", "a", 1),
        ("S -> S [0.999] | 'a' [0.001]", "a", 1),
        ("S -> S [0.999999999] | 'a' [0.000000001]", "a", 1),
        ("S -> 'a' E [1]\nE -> E E [0.5] | [0.5]", "a", 1),
        ("S -> S [0.5] | 'a' [0]", "a", 0),
        ("S -> S [1] | 'a' [1]", "a", None),
        ("S -> 'a' [1]", "a a", 0),
        ("S -> 'a'", "a", None),
    ],
)
def test_the_total_probability_of_a_cycle_is_its_limit(text, sentence, total):
    assert parser_for(text).parse(sentence).total_probability == pytest.approx(total)


def test_the_sum_over_a_cycle_may_be_too_small_for_a_float():
    """Each word doubles its 0.001 by going round the cycle."""
    result = parser_for("S -> S [0.5] | S 'a' [0.001] | 'a' [0.001]").parse(["a"] * 200)
    assert result.log_total_probability == pytest.approx(200 * math.log(0.002))


def test_a_cycle_with_a_weight_above_one_has_no_best_tree():
    rules = [Rule("S", ("S",), probability=2), Rule("S", (Word("a"),), probability=0.5)]
    with pytest.raises(LimitError, match="a cycle has a weight above 1"):
        next(iter(Parser(Grammar(rules)).parse("a")))


def test_json_has_the_total_probability(earley, write):
    file = write("g.pcfg", "S -> S S [0.5] | 'a' [0.5]")
    (row,) = earley("parse", file, "a a a", "--format", "json").json
    assert row["total_probability"] == pytest.approx(2 / 32)
