"""Optional and repeated daughters: `(DET) ADJ* N PP+`."""

import pickle
import random
import re
from collections import Counter
from itertools import product

import pytest

from earley import Parser, StrategyError, repair
from earley.strategies.registry import STRATEGIES
from grammar import Grammar, GrammarError, check

PLAIN = """
S -> NP V (NP) PP*
NP -> (DET) ADJ* N
PP -> P NP
DET -> 'the'
ADJ -> 'old' | 'big'
N -> 'dog' | 'park'
V -> 'sees'
P -> 'in'
"""
AGREEMENT = """
S -> NP[NUM=?n] V[NUM=?n]
NP[NUM=?n] -> (DET[NUM=?n]) ADJ[NUM=?n]* N[NUM=?n]
DET[NUM=sg] -> 'le'
DET[NUM=pl] -> 'les'
ADJ[NUM=sg] -> 'petit' | 'beau'
ADJ[NUM=pl] -> 'petits' | 'beaux'
N[NUM=sg] -> 'chat'
N[NUM=pl] -> 'chats'
V[NUM=sg] -> 'dort'
V[NUM=pl] -> 'dorment'
"""


def parse(text, sentence, **options):
    return Parser(Grammar.from_string(text), **options).parse(sentence)


def shapes(result):
    return Counter(tuple(child.category for child in tree.children) for tree in result)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_that_takes_the_grammar_gives_one_flat_tree(strategy):
    try:
        (tree,) = parse(AGREEMENT, "les beaux petits chats dorment", strategy=strategy)
    except StrategyError:
        assert strategy in ("cky", "shift-reduce-chart", "ll")  # these need a transform first
    else:
        assert [child.category for child in tree.children[0].children] == ["DET", "ADJ", "ADJ", "N"]


def random_side(rng, depth=0):
    """Return a right side over A and B, and the regular expression for it."""
    texts, patterns = [], []
    for _ in range(rng.randint(1, 3 - depth)):
        if depth or rng.random() < 0.7:
            text = pattern = rng.choice("AB")
            mark = rng.choice(["", "?", "*", "+"])
        else:
            (one, first), (other, second) = random_side(rng, 1), random_side(rng, 1)
            text, pattern = f"{{{one} | {other}}}", f"({first}|{second})"
            mark = rng.choice(["", "?", "*"])
        texts.append(text + mark)
        patterns.append(pattern + mark)
    return " ".join(texts), "".join(patterns)


@pytest.mark.parametrize("seed", range(40))
def test_a_sentence_has_one_reading_exactly_where_the_regular_expression_matches(seed):
    side, pattern = random_side(random.Random(seed))
    grammar = Grammar.from_string(f"S -> {side}\nA -> 'A'\nB -> 'B'")
    assert Grammar.from_string(str(grammar)) == grammar
    parser = Parser(grammar)
    for words in (each for length in range(1, 5) for each in product("AB", repeat=length)):
        expected = {words: 1} if re.fullmatch(pattern, "".join(words)) else {}
        result = parser.parse(list(words))
        assert (result.count, shapes(result)) == (len(expected), expected), (side, words)


@pytest.mark.parametrize(
    ("sentence", "readings"),
    [
        ("chats dorment", 1),
        ("le beau petit chat dort", 1),
        ("le beau petits chat dort", 0),
        ("les petit chats dorment", 0),
        ("le chats dorment", 0),
    ],
)
def test_every_repetition_shares_the_variables_of_the_rule(sentence, readings):
    assert parse(AGREEMENT, sentence).count == readings


def test_a_variable_of_the_repeated_part_alone_is_new_each_time():
    text = "S -> (D[G=?g] N[G=?g])+\n" + "\n".join(
        f"{name}[G={gender}] -> '{name}{gender}'" for name in "DN" for gender in "mf"
    )
    assert parse(text, "Dm Nm Df Nf").count == 1
    assert parse(text, "Dm Nm Df Nm").count == 0


def test_true_ambiguity_is_kept():
    assert parse("S -> A+\nA -> 'a' | 'a' 'a'", "a a a a a").count == 8  # a Fibonacci number


def test_a_rule_that_says_the_same_as_a_pattern_adds_no_reading():
    assert parse("S -> A* | A A\nA -> 'a'", "a a").count == 1


def test_a_long_list_is_one_node():
    (tree,) = parse("S -> A+\nA -> 'a'", ["a"] * 1500)
    assert len(tree.children) == 1500


def test_each_choice_has_an_equal_chance():
    text = "S -> (A) B* [1.0]\nA -> 'a' [1.0]\nB -> 'b' [1.0]"
    (tree,) = parse(text, "a b b")
    assert tree.probability == pytest.approx(0.5**4)  # A or not, and then B, B and the end


def test_the_grammar_prints_its_patterns_and_survives_pickling():
    grammar = Grammar.from_string(AGREEMENT)
    assert "NP[NUM=?n] -> DET[NUM=?n]? ADJ[NUM=?n]* N[NUM=?n]" in str(grammar)
    assert "_list" not in grammar._repr_html_()
    copy = pickle.loads(pickle.dumps(grammar))
    assert list(Parser(copy).parse("beaux petits chats dorment")) == list(
        Parser(grammar).parse("beaux petits chats dorment")
    )
    assert check(grammar) == []


@pytest.mark.parametrize(
    ("side", "words"),
    [
        ("E + E", "neither a word nor the mark"),
        ("E+E", "neither a word nor the mark"),
        ("( E )", "could be words"),
        ("E**", "two marks"),
        ("E ()", "no daughter"),
        ("{E}", "nothing to choose"),
    ],
)
def test_signs_that_were_not_meant_as_marks_are_refused(side, words):
    with pytest.raises(GrammarError, match=words):
        Grammar.from_string(f"E -> 'n' | {side}")


def test_why_names_the_repeated_daughter_that_clashes(earley, write):
    answer = earley("why", write("g.fcfg", AGREEMENT), "le beau petits chat dort")
    assert '"petits"' in answer.out
    assert "_list" not in answer.out


@pytest.mark.parametrize(
    ("text", "right", "wrong", "suite"),
    [
        (AGREEMENT, "ADJ[NUM=?n]*", "ADJ*", ["le beau chat dort", "*le beaux chat dort"]),
        (AGREEMENT, "(DET[NUM=?n])", "(DET)", ["les chats dorment", "*les chat dort"]),
        (PLAIN, "(DET) ADJ*", "ADJ* (DET)", ["the old dog sees", "dog sees"]),
        (PLAIN, "(DET) ADJ*", "(DET) (ADJ)", ["the big old dog sees", "dog sees"]),
        (PLAIN, "(DET) ADJ*", "DET ADJ*", ["the dog sees", "old dog sees"]),
        (PLAIN, "(DET) ADJ*", "DET* ADJ*", ["the dog sees", "dog sees", "*the the dog sees"]),
        (PLAIN, "(DET) ADJ*", "(DET) ADDJ*", ["the dog sees", "old dog sees"]),
    ],
)
def test_repair_restores_the_pattern(text, right, wrong, suite):
    (edit,) = repair(Grammar.from_string(text.replace(right, wrong)), suite).repairs[0].edits
    assert edit.new == next(line for line in text.split("\n") if right in line)


@pytest.mark.parametrize("features", ["", "B[F=1] -> 'c'"])
@pytest.mark.parametrize("name", ["S|<N-V>", "S@$@A", ".", "#", "NP$", "-LRB-", "S/NP", "A->B"])
def test_a_grammar_with_odd_category_names_prints_as_an_equal_one(name, features):
    category = f"[*type*={name!r}]"
    grammar = Grammar.from_string(f"S -> B {category}+\n{category} -> 'a'\nB -> 'b'\n{features}")
    assert grammar.by_mother.keys() >= {name}
    assert Grammar.from_string(str(grammar)) == grammar
