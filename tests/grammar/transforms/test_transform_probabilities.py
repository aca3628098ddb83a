"""A transform keeps the probability of each sentence, or says that it cannot."""

import math
import random
from collections import Counter
from functools import cache

import pytest

from earley import LimitError, Limits, Parser
from grammar import Grammar, check, transform
from grammar.transforms import TRANSFORMS, transform_with_notes
from tests.grammar.transforms.test_transforms import KEEPING, SMALL, has_its_form
from tests.support.random_grammars import FLAT, SENTENCES, grammar_text
from tests.support.seeds import UnsuitableError, over_seeds

SHORT = [tuple(words) for words in SENTENCES if len(words) <= 3]


def transformed(text, *names):
    """Return the grammar as a user gets it, printed and loaded again, and the notes."""
    after, notes = transform_with_notes(Grammar.from_string(text, limits=SMALL), names)
    return Grammar.from_string(str(after)), " ".join(notes)


def rules_of(grammar):
    return {str(rule.with_probability(None)): rule.probability for rule in grammar.rules}


def sums_of(grammar):
    sums = Counter()
    for rule in grammar.rules:
        sums[rule.name] += rule.probability
    return sums


def total(grammar, words):
    result = Parser(grammar, limits=SMALL).parse(list(words))
    return result.total_probability if result else 0


@cache
def totals(grammar):
    """Return the probability that the parser gives each short sentence."""
    results = map(Parser(grammar, limits=SMALL).parse, SHORT)
    return [result.total_probability if result else 0 for result in results]


@cache
def brute_force(grammar):
    """Return the probability of each short sentence, by adding ever deeper trees. No parser."""
    found = {}
    for _ in range(400):
        deeper = {name: Counter() for name in grammar.by_mother}
        for rule in grammar.rules:
            strings = {(): rule.probability}
            for symbol in rule.body:
                options = found.get(symbol, {}) if isinstance(symbol, str) else {(symbol.text,): 1}
                left, strings = strings, Counter()
                for start, p in left.items():
                    for end, q in options.items():
                        if len(start + end) <= 3:
                            strings[start + end] += p * q
            deeper[rule.name].update(strings)
        if found and all(
            p - found[name][words] <= p * 1e-12
            for name in deeper
            for words, p in deeper[name].items()
        ):
            return [deeper.get(grammar.start_name, {}).get(words, 0) for words in SHORT]
        found = deeper
    raise UnsuitableError


@cache
def always_ends(grammar):
    """Return whether a derivation from any category ends with the probability 1."""
    ends = Counter()
    for _ in range(200):
        ends, below = Counter(), ends
        for rule in grammar.rules:
            daughters = (below[symbol] for symbol in rule.body if isinstance(symbol, str))
            ends[rule.name] += rule.probability * math.prod(daughters)
    return min(ends.values()) > 1 - 1e-6


@cache
def random_pcfg(seed, values=(), sums=(1,)):
    """The rules for each name sum to one of `sums`. A few rules have the probability 0."""
    chance = random.Random(seed)
    text = grammar_text(seed, values) + f"\n{chance.choice('SAB')} ->" * chance.randint(0, 1)
    grammar = Grammar.from_string(text)
    rules = list(dict.fromkeys(grammar.rules))
    weighted = []
    for name in grammar.by_mother:
        own = [rule for rule in rules if rule.name == name]
        weights = [chance.randint(1, 9), *(chance.randint(0, 9) for _ in own[1:])]
        scale = chance.choice(sums) / sum(weights)
        weighted += [
            r.with_probability(min(w * scale, 1)) for r, w in zip(own, weights, strict=True)
        ]
    return grammar.with_rules(weighted)


@pytest.mark.parametrize(
    "names", [*TRANSFORMS, "cnf remove-left-recursion", "remove-left-recursion left-factor"]
)
@over_seeds(30, at_least=30)
def test_a_pcfg_stays_a_pcfg_with_the_same_probabilities(names, seed):
    before = random_pcfg(seed)
    after, notes = transformed(str(before), *names.split())
    assert brute_force(after) == pytest.approx(brute_force(before), rel=1e-8, abs=0)
    assert bool(notes) == any("probability" in finding.code for finding in check(after))
    if always_ends(before):
        assert all(value == pytest.approx(1) for value in sums_of(after).values())
    assert names == "backbone" or has_its_form(names.split()[-1], after)


@pytest.mark.parametrize("name", ["remove-epsilon", "remove-left-recursion", "left-factor", "cnf"])
@over_seeds(30, at_least=30)
def test_weights_that_do_not_sum_to_one_are_kept_too(name, seed):
    before = random_pcfg(seed, sums=(0.6, 1, 1.3))
    after, notes = transformed(str(before), name)
    assert brute_force(after) == pytest.approx(brute_force(before), rel=1e-8, abs=0)
    assert "do not sum to 1" in notes or all(abs(s - 1) < 0.01 for s in sums_of(after).values())


@pytest.mark.parametrize(
    "name", ["remove-epsilon", "remove-left-recursion", "left-factor", "cnf", "binarize-r0"]
)
@over_seeds(60, at_least=26)  # for the others, the note is given or the parser has no total
def test_with_features_the_probabilities_are_kept_unless_a_note_says_otherwise(name, seed):
    before = random_pcfg(seed, tuple(FLAT))
    after, notes = transformed(str(before), name)
    if "another probability" in notes:
        raise UnsuitableError
    expected = totals(before)
    if None in expected:
        raise UnsuitableError
    assert totals(after) == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "remove-epsilon",
            "S -> A 'b' [1.0]\nA -> 'a' [0.6] | [0.4]",
            {"S -> A 'b'": 0.6, "S -> 'b'": 0.4, "A -> 'a'": 1},
        ),
        (  # either A can be the empty one
            "remove-epsilon",
            "S -> A A [1.0]\nA -> 'a' [0.5] | [0.5]",
            {"S -> A A": 0.25, "S -> A": 0.5, "S ->": 0.25, "A -> 'a'": 1},
        ),
        (  # e = 0.5 e e + 0.5 has the double root 1
            "remove-epsilon",
            "S -> 'a' A [1.0]\nA -> A A [0.5] | [0.5]",
            {"S -> 'a'": 1},
        ),
        (  # 'a' has 0.5 (1 + 1/4 + 1/16 + …)
            "cnf",
            "S -> A [0.5] | 'a' [0.5]\nA -> S [0.5] | 'b' [0.5]",
            {"S -> 'a'": 2 / 3, "S -> 'b'": 1 / 3, "A -> 'a'": 1 / 3, "A -> 'b'": 2 / 3},
        ),
        (
            "remove-left-recursion",
            "E -> E '+' 'n' [0.3] | 'n' [0.7]",
            {"E -> 'n' E_E": 1, "E_E -> '+' 'n' E_E": 0.3, "E_E ->": 0.7},
        ),
        (  # rules without a probability share what is left
            "binarize-l",
            "S -> 'a' 'b' 'c' | 'a' [0.5] | 'b'",
            {"S -> S_1 'c'": 0.25, "S_1 -> 'a' 'b'": 1, "S -> 'a'": 0.5, "S -> 'b'": 0.25},
        ),
    ],
)
def test_worked_cases(name, text, expected):
    after, notes = transformed(text, name)
    assert (rules_of(after), notes) == (pytest.approx(expected, rel=1e-12), "")


def test_the_probability_of_the_empty_sentence_is_a_fixed_point():
    after, notes = transformed("S -> S S [0.25] | 'a' [0.25] | [0.5]", "cnf")
    empty = 2 - math.sqrt(2)  # the smaller root of e = 0.25 e e + 0.5
    assert [total(after, ""), total(after, "a")] == pytest.approx([empty, 0.25 / (1 - empty / 2)])
    assert not notes


def test_probability_that_belongs_to_no_sentence_is_reported():
    after, notes = transformed("S -> 'a' A [1.0]\nA -> A A [0.7] | [0.3]", "remove-epsilon")
    # 3/7 is the smaller root of e = 0.7 e e + 0.3. All other derivations never end.
    assert rules_of(after) == {"S -> 'a'": pytest.approx(3 / 7)}
    assert "for S do not sum to 1" in notes


def test_the_text_of_a_rule_has_its_new_probability():
    grammar = Grammar.from_string("S -> S 'a' [0.5] | A [0.5]\nA -> 'a' [0.25] | 'a' [0.75]")
    after, _ = transform_with_notes(grammar, ["remove-left-recursion"])
    assert [rule.text for rule in after.rules] == list(map(str, after.rules))


@pytest.mark.parametrize("name", TRANSFORMS)
def test_a_rule_that_is_written_twice_counts_once(name):
    after, _ = transformed("S -> 'a' 'b' 'c' [0.2] | 'a' 'b' 'c' [0.3] | 'a' [0.5]", name)
    assert total(after, "abc") == pytest.approx(0.3)


def test_a_weight_above_one_moves_up_to_a_rule_that_has_room():
    after, notes = transformed("S -> A A [0.25]\nA -> B [0.8] | 'a' [0.8]\nB -> 'a' [1.0]", "cnf")
    assert total(after, "aa") == pytest.approx(0.25 * 1.6 * 1.6)
    assert "those for S, A do not" in notes


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("S -> A [1.0] | 'a' [1.0]\nA -> 'a' [1.0]", "S -> 'a' would need the weight 2"),
        ("S -> S [1.0] | 'a' [0.5]", "an infinite weight"),
        ("S -> 'a' A [1.0]\nA -> A A [0.9] | [0.9]", "an infinite weight"),
        ("S -> A [1e-200] | 'b'\nA -> 'a' [1e-200] | 'b'", "below 1e-308"),
    ],
)
def test_probabilities_that_cannot_be_written_are_left_out_with_a_reason(
    earley, write, text, reason
):
    answer = earley("transform", write("g.pcfg", text), "cnf")
    assert (answer.status, "[" in answer.out) == (0, False)
    assert answer.err.startswith("The probabilities are left out")
    assert reason in answer.err
    with pytest.warns(UserWarning, match=reason):
        transform(Grammar.from_string(text), "cnf")


@pytest.mark.parametrize("name", KEEPING)
def test_an_empty_daughter_counts_only_where_its_features_fit(name):
    text = """S -> NP[P=?p] V[P=?p] [1.0]
        NP[P=2] -> [0.2]
        NP[P=3] -> 'er' [0.8]
        V[P=2] -> 'schlaf' [0.5]
        V[P=3] -> 'schläft' [0.5]"""
    after, notes = transformed(text, name)
    sentences = [["schlaf"], ["er", "schläft"], ["schläft"]]
    assert [total(after, words) for words in sentences] == pytest.approx([0.1, 0.4, 0])
    # cnf puts both verbs below the empty subject, and the 0.1 of the one that clashes is gone.
    assert "for S do not sum to 1" in notes if name == "cnf" else not notes


def test_rules_that_can_build_the_same_tree_are_named():
    text = "S -> A[F=?x] A A [0.5]\nS -> A[F=1] A A [0.5]\nA[F=1] -> 'a' [1.0]"
    _, notes = transformed(text, "binarize-l")
    assert "another probability" in notes
    assert ":2: S -> A[F=1] A A [0.5]" in notes


def test_the_backbone_adds_up_rules_and_says_that_probabilities_change():
    text = "S -> A[F=1] [0.3] | A[F=2] [0.7]\nA[F=1] -> 'a' [1.0]\nA[F=2] -> 'a' [0.5] | 'b' [0.5]"
    after, notes = transformed(text, "backbone")
    assert rules_of(after) == {"S -> A": 1, "A -> 'a'": 0.75, "A -> 'b'": 0.25}
    assert "other probabilities" in notes


def test_nltk_reads_small_probabilities(earley, write):
    nltk = pytest.importorskip("nltk")
    text = "S -> A [0.001] | 'b' [0.999]\nA -> 'a' [0.001] | 'c' [0.999]"
    answer = earley("transform", write("g.pcfg", text), "cnf")
    (tree,) = nltk.ViterbiParser(nltk.PCFG.fromstring(answer.out)).parse(["a"])
    assert (tree.prob(), answer.err) == (pytest.approx(1e-6), "")


def test_the_work_on_probabilities_has_a_limit():
    names = [f"A{number}" for number in range(12)]
    lines = [f"{a} -> {' | '.join(f'{b} {a}' for b in names)} | [0.5]" for a in names]
    grammar = Grammar.from_string("\n".join(lines), limits=Limits(max_expansion=1000))
    with pytest.raises(LimitError, match="too many steps"):  # there is room for the 432 new rules
        transform(grammar, "remove-epsilon")
