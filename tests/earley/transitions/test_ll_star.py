"""The strategy ll-star. `test_strategies.py` also compares it with the parser."""

import json
import math
import random
from collections import Counter

import pytest

from earley import LimitError, Limits, Parser, StrategyError, parse_table
from earley.strategies.by_table import LLStarStrategy
from earley.transitions.controllers import search
from earley.transitions.deterministic.ll import AdaptiveTable, LLStar
from grammar import Grammar
from grammar.rule import Word
from grammar.tables.productions import Productions
from tests.support.files import parser_for
from tests.support.random_grammars import SENTENCES
from tests.support.seeds import over_seeds

UNBOUNDED = "S -> A 'c' | A 'd'\nA -> 'a' A | 'b'"
NEEDS_THE_STACK = "S -> 'x' B | 'y' C\nB -> A 'a'\nC -> A 'b' 'a'\nA -> 'b' |"
EXPRESSIONS = "E -> T '+' E | T\nT -> F '*' T | F\nF -> '(' E ')' | 'n'"
DANGLING_ELSE = "S -> 'if' S | 'if' S 'else' S | 'go'"
ROOMY = Limits(max_chart_size=50_000_000)
"""Backtracking finds each reading alone, and some random grammars give thousands."""


def ll_star(text, **options):
    return parser_for(text, strategy="ll-star", **options)


def predictions(text, sentence):
    steps = ll_star(text).trace(sentence).steps
    return [step.action for step in steps if step.lookahead is not None]


@pytest.mark.parametrize("length", [0, 1, 7])
def test_a_decision_looks_as_far_as_it_needs(length):
    assert parse_table(Grammar.from_string(UNBOUNDED), "ll", lookahead=3).conflicts
    trace = ll_star(UNBOUNDED).trace("a " * length + "b d")
    assert trace.steps[0].action == f"predict S → A 'd' (looked {length + 2} ahead)"
    assert [step.lookahead for step in trace.steps[:3]] == [length + 2, 1, None]
    assert trace.accepted
    assert not trace.notes
    assert not any(step.dead_end for step in trace.steps)


def test_the_full_stack_decides_where_sll_cannot():
    # Without the stack, "b a" and the end fit both rules for A.
    remark = "(looked 3 ahead, then {} with the full stack)"
    assert predictions(NEEDS_THE_STACK, "x b a") == [
        "predict S → 'x' B (looked 1 ahead)",
        "predict B → A 'a'",
        f"predict A → 'b' {remark.format(1)}",
    ]
    assert predictions(NEEDS_THE_STACK, "y b a")[-1] == f"predict A → ε {remark.format(2)}"
    assert predictions(NEEDS_THE_STACK, "y b b a")[-1] == "predict A → 'b' (looked 2 ahead)"


def test_an_ambiguous_backbone_loses_no_reading_and_the_trace_says_so():
    parser = ll_star(DANGLING_ELSE)
    assert parser.parse("if if go else go").count == 2
    trace = parser.trace("if if go else go")
    assert trace.steps[0].action.endswith("with the full stack; try 1 of 2)")
    assert "backtracking" in trace.notes[0]
    assert not parser.trace("if if go else go else go").notes


def test_the_second_rule_is_tried_where_the_features_rule_out_the_first():
    trace = ll_star("S -> A[F=1] | B\nA[F=2] -> 'x'\nB -> 'x'").trace("x")
    assert str(trace.tree) == "(S (B x))"
    assert [step.number for step in trace.steps if "try" in step.action] == ["1", "1a"]


def test_a_rejection_says_how_far_it_looked():
    (note,) = ll_star(UNBOUNDED).trace("a a b").notes
    assert note.endswith("no rule for S fits: looked 4 ahead, up to the end.")


def test_the_json_has_the_lookahead_of_each_prediction(earley, write):
    arguments = write("g.cfg", UNBOUNDED), "a b c", "--strategy", "ll-star", "--format", "json"
    steps = json.loads(earley("trace", *arguments).out)["steps"]
    assert [step.get("lookahead") for step in steps] == [3, 1, None, 1, None, None, None]


def test_words_of_several_tokens_are_read_in_every_way():
    text = "S -> 'New York' 'x' | 'New' 'York' 'x' | 'New' 'York x' 'y' | 'New York' 'x' 'z'"
    counts = [ll_star(text).parse(f"New York x {last}").count for last in ("", "y", "z", "x")]
    assert counts == [2, 1, 1, 0]


@pytest.mark.parametrize(
    "text",
    [
        "S -> S 'a' | 'a'",
        "S -> E S 'a' | 'a'\nE ->",
        "%start X\nX[BAR=1] -> X[BAR=0] 'a'\nX[BAR=0] -> 'a'",
    ],
    ids=["direct", "hidden", "backbone"],
)
def test_left_recursion_is_refused_with_a_remedy_that_works(earley, write, text):
    answer = earley("parse", write("g.fcfg", text), "a a", "--strategy", "ll-star")
    assert answer.status == 2
    assert "g.fcfg:" in answer.err
    assert "remove-left-recursion" in answer.err
    write("mended.fcfg", earley("transform", "g.fcfg", "remove-left-recursion").out)
    assert earley("parse", "mended.fcfg", "a a", "--strategy", "ll-star").status == 0


@pytest.mark.parametrize(("text", "is_named"), [(UNBOUNDED, True), ("S -> S 'a' | 'a'", False)])
def test_an_ll_conflict_suggests_it_only_without_left_recursion(text, is_named):
    with pytest.raises(StrategyError) as refusal:
        parser_for(text, strategy="ll")
    assert ("ll-star" in str(refusal.value)) == is_named


def test_a_grammar_without_sentences_rejects():
    assert "S derives no sentence" in ll_star("S -> 'a' S").trace("a").notes[0]


def test_the_automaton_is_kept_and_starts_again_when_it_is_too_large():
    def edges_after(sentences, limits):
        parser = ll_star(UNBOUNDED, limits=limits)
        assert all(parser.parse(sentence) for sentence in sentences)
        assert isinstance(parser.pipeline.strategy, LLStarStrategy)
        return parser.pipeline.strategy.table.automaton.edge_count

    assert edges_after(["a a b c", "a a a a a b c"], Limits()) == edges_after(["a a b c"], Limits())
    assert edges_after(["a a b c", "b d"], Limits(max_table_size=1)) == 3


def test_earlier_sentences_change_neither_a_trace_nor_a_limit():
    def outcome(parser, sentence):
        try:
            return parser.parse(sentence).count
        except LimitError as error:
            return str(error)

    sentences = ["( " * depth + "n" + " ) * n" * depth for depth in range(8)]
    limits = Limits(max_chart_size=3000)
    cold = [outcome(ll_star(EXPRESSIONS, limits=limits), sentence) for sentence in sentences]
    assert cold[0] == 1
    assert "looking ahead" in cold[-1]
    warm = ll_star(EXPRESSIONS, limits=limits)
    for _ in range(3):
        assert [outcome(warm, sentence) for sentence in reversed(sentences)] == cold[::-1]
    warm = ll_star(NEEDS_THE_STACK)
    for sentence in ("x b a", "y b a", "y b b a", "x b a"):
        assert warm.trace(sentence) == ll_star(NEEDS_THE_STACK).trace(sentence)


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        (UNBOUNDED, ["a"] * 3000 + ["b", "d"]),
        (EXPRESSIONS, ["("] * 40 + ["n"] + [")"] * 40),  # 4⁴⁰ stacks
        (
            "S -> 'z' S 'z' | 'w' T\n" + NEEDS_THE_STACK.replace("S", "T"),
            "z" * 1500 + "wyba" + "z" * 1500,
        ),
        ("S -> A 'c' | A 'd'\nA -> 'a' A 'b' |", "a" * 1500 + "b" * 1500 + "d"),
    ],
    ids=["far", "many-stacks", "deep-parser-stack", "deep-lookahead-stack"],
)
def test_long_and_deep_sentences(text, tokens):
    assert ll_star(text).parse(list(tokens)).count == 1


def test_backtracking_ends_at_the_limit():
    parser = ll_star("S -> A S |\nA -> 'a' | B\nB -> 'a'", limits=Limits(max_chart_size=100_000))
    assert parser.parse(["a"] * 5).count == 32
    with pytest.raises(LimitError, match="backtracking"):
        parser.parse(["a"] * 40)


def without_left_recursion(seed, words):
    """A category begins only with later categories, until a word has come."""
    chance, names, lines = random.Random(seed), "SABC", []
    for at, name in enumerate(names):
        for _ in range(chance.randint(2, 3)):
            body, allowed = [], names[at + 1 :]
            for _ in range(chance.choice([0, 1, 1, 2, 2, 3])):
                if allowed and chance.random() < 0.55:
                    body.append(chance.choice(allowed))
                else:
                    body.append(f"'{chance.choice(words)}'")
                    allowed = names
            lines.append(f"{name} -> {' '.join(body)}")
    return "\n".join(lines)


@pytest.mark.parametrize("most", [300, pytest.param(math.inf, marks=pytest.mark.large)])
@over_seeds(20, at_least=20)
def test_random_grammars_with_words_of_two_tokens_give_the_trees_of_the_parser(most, seed):
    text = without_left_recursion(seed, ["x", "y", "x", "y", "x y", "y y"])
    parser, other = parser_for(text), ll_star(text, limits=ROOMY)
    for words in SENTENCES:
        expected = parser.parse(words)
        if expected.count <= most:
            found = other.parse(words)
            assert found.count == expected.count
            assert expected.count > 20 or Counter(found) == Counter(expected)


@over_seeds(20, at_least=20)
def test_without_features_a_good_sentence_meets_no_dead_end(seed):
    grammar = Grammar.from_string(without_left_recursion(seed, "xy"))
    parser, table = Parser(grammar), AdaptiveTable(Productions(grammar))
    good = [words for words in SENTENCES if parser.parse(words)]
    assert good
    for words in good:
        matches = [[(Word(word), end)] for end, word in enumerate(words, 1)]
        system = LLStar(grammar, matches, ROOMY, table)
        moves = list(search(system))
        next_depths = [move.depth for move in moves[1:]] + [0]
        ends = [m for m, depth in zip(moves, next_depths, strict=True) if depth <= m.depth]
        assert all(system.is_accepted(move.configuration) for move in ends)
        assert len(ends) == parser.parse(words).count
