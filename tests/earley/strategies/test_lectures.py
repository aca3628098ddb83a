"""The worked examples of the lectures, row by row."""

from collections import Counter

import pytest

from earley import Parser
from grammar import Grammar

TELESCOPE = "He saw Mary with a telescope"
KAESEBROT = "Hans isst ein Käsebrot"
ELEPHANT = "the man shot an elephant"


def trace(grammar, sentence, strategy, **options):
    return Parser(Grammar.load(grammar), strategy=strategy, **options).trace(sentence)


def set_sizes(steps):
    return list(Counter(step.end for step in steps).values())


def dead_ends(steps):
    return [(" ".join(step.stack), " ".join(step.input)) for step in steps if step.failure]


def test_the_state_sets_of_chomsky_kennt_das_buch():
    steps = trace("chomsky", "Chomsky kennt das Buch", "earley-textbook").steps
    assert set_sizes(steps) == [6, 5, 6, 3, 5]
    assert [(step.item, step.operation) for step in steps if step.end == 1] == [
        ("[0, PROPN → 'Chomsky' •, 1]", "scan"),
        ("[0, NP → PROPN •, 1]", "complete"),
        ("[0, S → NP • VP, 1]", "complete"),
        ("[1, VP → • V NP, 1]", "predict"),
        ("[1, V → • 'kennt', 1]", "predict"),
    ]
    assert steps[-1].item == "[0, S′ → S •, 4]"


def test_recursive_descent_backtracks_from_das():
    steps = trace("chomsky", "Chomsky kennt das Buch", "top-down").steps
    assert dead_ends(steps)[0] == ("das N VP", "Chomsky kennt das Buch")
    assert [step.number for step in steps[:5]] == ["1", "2", "3", "2a", "3a"]


def test_the_chart_of_book_that_flight():
    result = trace("flight", "book that flight", "earley-pos")
    assert result.accepted
    assert set_sizes(result.steps) == [8, 6, 4, 8]
    assert {(step.item, step.operation) for step in result.steps if step.end == 1} == {
        ("[0, Verb → 'book' •, 1]", "scan"),
        ("[0, VP → Verb •, 1]", "complete"),
        ("[0, S → VP •, 1]", "complete"),
        ("[0, VP → Verb • NP, 1]", "complete"),
        ("[1, NP → • Det NOMINAL, 1]", "predict"),
        ("[1, NP → • Proper-Noun, 1]", "predict"),
    }


def test_shift_reduce_takes_eighteen_actions():
    # The lecture numbers two actions 17; its last state is the 18th.
    steps = trace("telescope", TELESCOPE, "shift-reduce", greedy=True).steps
    assert [" ".join(step.stack) for step in steps] == [
        *["He", "PRO", "NP", "NP saw", "NP V", "NP V Mary", "NP V PN", "NP V NP", "NP V NP with"],
        *["NP V NP P", "NP V NP P a", "NP V NP P DET", "NP V NP P DET telescope"],
        *["NP V NP P DET N", "NP V NP P NP", "NP V NP PP", "NP VP", "S"],
    ]


def test_shift_reduce_comes_back_from_saw_as_a_noun():
    result = trace("telescope-noun", TELESCOPE, "shift-reduce")
    assert dead_ends(result.steps)[0] == ("NP N NP PP", "")
    path = [step for step in result.steps if not step.dead_end]
    assert (len(path), path[4].action, path[4].stack) == (18, "reduce V → 'saw'", ("NP", "V"))
    assert not trace("telescope-noun", TELESCOPE, "shift-reduce", greedy=True).accepted


def test_top_down_takes_eighteen_actions():
    path = [step for step in trace("telescope", TELESCOPE, "top-down").steps if not step.dead_end]
    assert [" ".join(step.stack) for step in path] == [
        *["NP VP", "PRO VP", "He VP", "VP", "V NP PP", "saw NP PP", "NP PP", "PN PP", "Mary PP"],
        *["PP", "P NP", "with NP", "NP", "DET N", "a N", "N", "telescope", ""],
    ]


def test_left_corner_takes_thirty_actions():
    steps = trace("telescope", TELESCOPE, "left-corner").steps
    assert "".join(step.action[0] for step in steps) == "spapapspapspapaspapspapspaaaaa"
    assert " ".join(steps[23].stack) == "(S) (VP) NP (PP) (NP) telescope"


def test_the_earley_schema_on_the_kaesebrot():
    # The lecture counts positions from 1. Its table leaves out the three predictions that lead
    # nowhere, although its Predict gives them.
    left_out = {"[0, NP → • Det N, 0]", "[0, Det → • 'ein', 0]", "[2, NP → • 'Hans', 2]"}
    steps = trace("kaesebrot", KAESEBROT, "earley-textbook").steps
    assert left_out <= {step.item for step in steps}
    assert set_sizes(step for step in steps if step.item not in left_out) == [3, 4, 4, 3, 5]


def test_the_cky_schema_on_the_kaesebrot():
    steps = trace("kaesebrot", KAESEBROT, "cky").steps
    assert [(step.item, step.premises) for step in steps] == [
        *[("[0, NP, 1]", ()), ("[1, V, 2]", ()), ("[2, Det, 3]", ()), ("[3, N, 4]", ())],
        *[("[2, NP, 4]", (3, 4)), ("[1, VP, 4]", (2, 5)), ("[0, S, 4]", (1, 6))],
    ]


def test_the_shift_reduce_schema_on_the_kaesebrot():
    result = trace("kaesebrot", KAESEBROT, "shift-reduce-chart")
    items = [step.item for step in result.steps]
    assert (items[0], items[result.goal - 1]) == ("[0, ε]", "[4, S]")
    assert {"[4, NP V Det N]", "[4, 'Hans' 'isst' 'ein' 'Käsebrot']"} <= set(items)


def test_top_down_has_one_dead_end_on_the_elephant():
    assert dead_ends(trace("elephant", ELEPHANT, "top-down").steps) == [("", "an elephant")]


def test_left_corner_has_two_dead_ends_on_the_elephant():
    steps = trace("elephant", ELEPHANT, "left-corner").steps
    assert dead_ends(steps) == [("(S) n", "an elephant"), ("S", "an elephant")]


def test_bottom_up_works_in_rounds_on_the_elephant():
    rounds = {}
    for step in trace("elephant", ELEPHANT, "bottom-up").steps:
        rounds.setdefault(step.group, set()).add((step.category, step.start, step.end))
    assert rounds == {
        1: {("det", 0, 1), ("n", 1, 2), ("n", 2, 3), ("v", 2, 3), ("det", 3, 4), ("n", 4, 5)},
        2: {("NP", 0, 2), ("VP", 2, 3), ("NP", 3, 5)},
        3: {("S", 0, 3), ("VP", 2, 5)},
        4: {("S", 0, 5)},
    }


@pytest.mark.parametrize("strategy", ["top-down", "bottom-up", "left-corner"])
def test_the_three_searches_find_one_tree(strategy):
    expected = "(S (NP (det the) (n man)) (VP (v shot) (NP (det an) (n elephant))))"
    assert str(trace("elephant", ELEPHANT, strategy).tree) == expected
