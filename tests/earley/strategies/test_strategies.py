import math
from collections import Counter
from contextlib import suppress
from functools import cache
from itertools import product

import pytest

from earley import LimitError, Limits, Parser, StrategyError, binarize, unbinarize
from earley.strategies.registry import FAMILIES, STRATEGIES
from earley.transitions import Action, replay, unparse
from grammar import Grammar, transform
from tests.support.files import CASES, parser_for
from tests.support.random_grammars import DISJUNCTIVE, OUTPUT, SENTENCES, grammar_text
from tests.support.seeds import over_seeds

SYSTEMS = ["top-down", "shift-reduce", "left-corner"]
SMALL = Limits(max_chart_size=200_000, max_structure_depth=12)
WITHOUT_TABLE = [name for name in STRATEGIES[1:] if name not in FAMILIES["table"]]
"""The others refuse most random grammars, so `test_tables.py` draws grammars for them."""
REMEDIES = {
    "top-down": "remove-left-recursion",
    "ll-star": "remove-left-recursion",
    "shift-reduce-chart": "cnf",
}


@cache
def read(text):
    return Grammar.from_string(text, limits=SMALL)


@cache
def tuned_parser(grammar):
    return Parser(grammar, limits=SMALL)


@cache
def expected_readings(grammar, *words):
    """The count of the tuned parser, and its trees unless they are many."""
    result = tuned_parser(grammar).parse(words)
    return result.count, Counter(result) if result.count <= 50 else None


@pytest.mark.parametrize(
    ("strategy", "values"),
    # The doubled rules of OUTPUT are too much for a strategy that tries every stack.
    [*product(WITHOUT_TABLE, [(), DISJUNCTIVE]), ("earley-textbook", OUTPUT), ("cky", OUTPUT)],
)
@over_seeds(20, at_least=20)
def test_each_strategy_gives_the_trees_of_the_parser(strategy, values, seed):
    """With features, a grammar may be too much for the limit. Then another one is drawn."""
    *spare, last = range(seed, 100, 20) if values else [seed]
    for each in spare:
        with suppress(LimitError):
            compare_with_the_parser(strategy, values, each)
            return
    compare_with_the_parser(strategy, values, last)


def compare_with_the_parser(strategy, values, seed):
    grammar = read(grammar_text(seed, values, empty_rules=seed % 2))
    try:
        other = Parser(grammar, strategy=strategy, limits=SMALL)
    except StrategyError:
        grammar = transform(grammar, REMEDIES.get(strategy, "cnf"))
        other = Parser(grammar, strategy=strategy, limits=SMALL)
    for words in SENTENCES[:15]:
        (count, trees), found = expected_readings(grammar, *words), other.parse(words)
        assert found.count == count
        assert trees is None or Counter(found) == trees


@over_seeds(40, at_least=40)
def test_unparsing_and_binarising_can_be_undone(seed):
    grammar = Grammar.from_string(grammar_text(seed, DISJUNCTIVE))
    parser = Parser(grammar, limits=SMALL)
    trees = [tree for words in SENTENCES[:20] if (tree := next(iter(parser.parse(words)), None))]
    for tree in trees[-3:]:
        for system in SYSTEMS:
            assert replay(unparse(tree, system), system, grammar) == tree
        for style in ("l", "r2", "r1", "r0"):
            binary = binarize(tree, style)
            assert all(len(node.children) <= 2 for node in binary.subtrees())
            undone = unbinarize(binary)
            assert undone == tree
            assert [n.rule for n in undone.subtrees()] == [n.rule for n in tree.subtrees()]


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        ("l", "(NP (NP′ (DT the) (JJ old)) (NN dog))"),
        ("r2", "(NP (DT the) (NP′ (JJ old) (NN dog)))"),
        ("r1", "(NP (DT the) (NP′ (JJ old) (NP′ (NN dog))))"),
        ("r0", "(NP (DT the) (NP′ (JJ old) (NP′ (NN dog) (NP′))))"),
    ],
)
def test_the_binarised_trees_of_the_lecture(style, expected):
    (tree,) = Parser(Grammar.load("old-dog")).parse("the old dog")
    assert str(binarize(tree, style)) == expected


@pytest.mark.parametrize("system", SYSTEMS)
def test_unparsing_gives_the_successful_path_of_the_trace(system):
    trace = Parser(Grammar.load("elephant"), strategy=system).trace("the man shot an elephant")
    path = [step.action for step in trace.steps if not step.dead_end]
    assert list(map(str, unparse(trace.tree, system))) == path


def test_replaying_wrong_actions_says_where():
    with pytest.raises(StrategyError, match="cannot attach at position 0"):
        replay([Action("attach")], "left-corner", Grammar.load("elephant"))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_meanings_and_words_with_spaces_work_everywhere(strategy):
    text = r"""%start S
        S[SEM=<?v(?n)>] -> N[SEM=?n] 'now' V[SEM=?v]
        N[SEM=<ny>] -> 'New York'
        V[SEM=<\x.sleep(x)>] -> 'sleeps'"""
    parser = parser_for(text, strategy=strategy)
    (tree,) = parser.parse("New York now sleeps.")
    assert str(tree.features["SEM"]) == "sleep(ny)"
    assert parser.trace("New York now sleeps.").tree == tree


def test_a_subsumed_prediction_is_dropped_and_no_reading_with_it():
    parser = Parser(Grammar.load(CASES / "two-predictions.fcfg"), strategy="earley-textbook")
    remarks = [remark for step in parser.trace("y q").steps for remark in step.remarks]
    assert "the prediction X[K=b] is dropped: X subsumes it" in remarks
    assert "X[K=b] ⊔ X[K=a] fails: at K, b clashes with a" in remarks
    assert "X ⊔ X[K=b] = X[K=b]" in remarks
    failed = {remark for step in parser.trace("y q").steps for remark in step.failed_remarks}
    assert failed == {remark for remark in remarks if " fails" in remark}
    assert [parser.parse(sentence).count for sentence in ("y p", "y q", "y r")] == [3, 1, 2]


def test_the_work_shows_square_items_and_cubic_applications():
    work = Parser(Grammar.load(CASES / "catalan.cfg"), strategy="cky").trace(["a"] * 12).work
    assert work["binary"] == (math.comb(12, 2), math.comb(13, 3), 0)


def test_unifying_afterwards_reports_the_trees_that_it_threw_away():
    text = "%start S\nS[F=l] -> S[F=l] S[F=w] | S[F=w] S[F=w]\nS[F=w] -> 'a'"
    trace = parser_for(text, strategy="unify-after").trace(["a"] * 5)
    assert trace.notes[0] == "Trees of the backbone: 14. Readings after unification: 1."


@pytest.mark.parametrize(
    ("strategy", "text", "lines", "remedy"),
    [
        ("top-down", "S -> NP\nNP -> 'n' | NP 'and' NP", [2], "remove-left-recursion"),
        ("top-down", "S -> 'n' | E A\nA -> S 'a'\nE ->", [1, 2], "remove-left-recursion"),
        ("shift-reduce", "S -> 'n' X\nX ->", [2], "remove-epsilon"),
        ("left-corner", "S -> 'n' X\nX ->", [2], "remove-epsilon"),
        ("shift-reduce-chart", "S -> 'n' X\nX ->", [2], "remove-epsilon"),
        ("shift-reduce", "A -> B | 'n'\nB -> A", [1, 2], "cnf"),
    ],
)
def test_a_strategy_that_would_loop_names_the_rules_and_a_remedy(
    earley, write, strategy, text, lines, remedy
):
    answer = earley("trace", write("g.cfg", text), "n", "--strategy", strategy)
    assert answer.status == 2
    assert [int(row.split(":")[1]) for row in answer.err.splitlines()[1:-1]] == lines
    assert remedy in answer.err
    write("mended.cfg", earley("transform", "g.cfg", remedy).out)
    assert earley("trace", "mended.cfg", "n", "--strategy", strategy).status == 0


def test_recursion_that_the_features_cut_is_no_reason_to_refuse():
    text = "%start X\nX[BAR=1] -> X[BAR=0] 'b' | X[BAR=0]\nX[BAR=0] -> 'a'"
    assert [parser_for(text, strategy=system).parse("a b").count for system in SYSTEMS] == [1, 1, 1]


def test_the_stacks_in_a_chart_are_paid_for_by_their_length():
    """There are 2,000 items, but their stacks have a million symbols in all."""
    parser = parser_for("S -> 'a' S | 'b'", strategy="shift-reduce-chart", limits=SMALL)
    assert parser.parse(["a"] * 100 + ["b"]).count == 1
    with pytest.raises(LimitError, match="chart has grown"):
        parser.parse(["a"] * 1000 + ["b"])


def test_backtracking_ends_at_the_limit():
    parser = parser_for("S -> S S | 'a' | 'b' 'b'", strategy="shift-reduce", limits=SMALL)
    with pytest.raises(LimitError, match="too many actions"):
        parser.parse(["a"] * 40)
