"""`parse_table`. Expected values are from Aho, Sethi and Ullman (1986), chapter 4."""

import re

import pytest

from earley import LimitError, Limits, StrategyError, draw, parse_table
from grammar import Grammar, Rule
from tests.support.files import corpus, parser_for

WITHOUT_LEFT_RECURSION = """
E -> T E2
E2 -> '+' T E2 |
T -> F T2
T2 -> '*' F T2 |
F -> '(' E ')' | 'id'
"""
ASSIGNMENTS = "S -> L '=' R | R\nL -> '*' R | 'id'\nR -> L"
TWO_LISTS = "S -> C C\nC -> 'c' C | 'd'"
ONLY_LR1 = "S -> 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e'\nA -> 'c'\nB -> 'c'"
DANGLING_ELSE = "S -> 'if' S | 'if' S 'else' S | 'go'"
UNQUOTED = "Expr -> Expr plus Term | Term\nTerm -> id"
ONLY_FULL_LL2 = "S -> 'a' A 'a' 'a' | 'b' A 'b' 'a'\nA -> 'b' |"


def table(text, kind, **options):
    return parse_table(Grammar.from_string(text), kind, **options)


def test_first_follow_and_the_ll_table_of_the_textbook():
    found = table(WITHOUT_LEFT_RECURSION, "ll")
    assert found.nullable == ["E2", "T2"]
    assert (found.first["E"], found.first["T2"]) == (["(", "id"], ["*"])
    assert (found.follow["T"], found.follow["F"]) == (["+", ")", "$"], ["+", "*", ")", "$"])
    assert found.predictions["E2"] == {"+": [2], ")": [3], "$": [3]}
    assert (found.states, found.conflicts) == ([], [])


def test_the_slr_table_of_the_textbook_has_its_numbers():
    states = parse_table(Grammar.load("expressions"), "slr").states
    assert states[0].gotos == {"E": 1, "T": 2, "F": 3}
    assert states[1].actions == {"+": ["s6"], "$": ["acc"]}
    assert states[8].actions == {"+": ["s6"], ")": ["s11"]}
    assert states[9].actions == {"+": ["r1"], "*": ["s7"], ")": ["r1"], "$": ["r1"]}


@pytest.mark.parametrize(
    ("text", "kind", "states", "conflicts"),
    [
        (ASSIGNMENTS, "slr", 10, ["shift/reduce"]),
        (ASSIGNMENTS, "lalr", 10, []),
        (ASSIGNMENTS, "lr1", 14, []),
        (TWO_LISTS, "lr0", 7, []),
        (TWO_LISTS, "lr1", 10, []),
        (ONLY_LR1, "lalr", 13, ["reduce/reduce"] * 2),
        (ONLY_LR1, "lr1", 14, []),
        (DANGLING_ELSE, "lalr", 7, ["shift/reduce"]),
    ],
)
def test_the_states_and_conflicts_of_the_textbook(text, kind, states, conflicts):
    found = table(text, kind)
    assert (len(found.states), [each.kind for each in found.conflicts]) == (states, conflicts)


def test_a_conflict_has_its_lines_and_a_shortest_input(earley, write):
    answer = earley("table", write("g.cfg", ASSIGNMENTS), "--kind", "slr", "--format", "json")
    (conflict,) = answer.json[0]["conflicts"]
    assert (answer.status, conflict["state"], conflict["input"]) == (1, 2, ["id", "="])
    assert [(r["action"], r["line"]) for r in conflict["rules"]] == [("shift", 1), ("reduce", 3)]
    assert answer.json[0]["notes"][0] == "The grammar is LALR: use --kind lalr."


def test_the_input_of_an_ll_conflict_leads_to_a_place_where_both_rules_fit():
    """An "else" can follow the inner REST only below a second "if"."""
    (conflict,) = table("S -> 'if' S REST | 'go'\nREST -> 'else' S |", "ll").conflicts
    assert (conflict.kind, conflict.read) == ("FIRST/FOLLOW", ["if", "if", "go"])


def test_a_grammar_may_need_a_row_for_each_context():
    assert table(ONLY_FULL_LL2, "ll").conflicts
    found = table(ONLY_FULL_LL2, "ll", lookahead=2)
    assert (list(found.predictions), found.conflicts) == (["S", "A#1", "A#2"], [])
    parser = parser_for(ONLY_FULL_LL2, strategy="ll", lookahead=2)
    assert [parser.parse(s).count for s in ("a b a a", "b b a", "b b b a", "a b a")] == [1, 1, 1, 0]


def test_a_dollar_in_the_grammar_is_not_the_end():
    found = table("S -> A '$'\nA -> 'a'", "ll")
    assert (found.follow["A"], found.follow["S"]) == (["$"], ["⊣"])


@pytest.mark.parametrize("text", ["S -> 'a'\nB -> 'b' B", "S -> 'a' | B\nB -> 'b' B"])
def test_useless_rules_that_hide_no_conflict_are_only_named(text):
    found = table(text, "ll")
    assert not found.conflicts
    assert "are left out: " in found.notes[0]


@pytest.mark.parametrize("kind", ["ll", "lr0", "slr", "lalr", "lr1"])
def test_a_start_that_derives_nothing_has_no_table(earley, write, kind):
    answer = earley("table", write("g.cfg", UNQUOTED), "--kind", kind)
    assert (answer.status, answer.out) == (2, "")
    assert "Expr derives no sentence" in answer.err
    assert "put it in quotes: 'id'" in " ".join(answer.err.split())
    with pytest.raises(StrategyError, match="S never comes to an end"):
        table("S -> 'a' S", kind)


def test_a_rule_that_is_left_out_hides_no_conflict():
    """With 'plus' in quotes, the left recursion is an LL conflict, but no LR conflict."""
    text = "Expr -> Expr plus Term | Term\nTerm -> 'id'"
    with pytest.raises(StrategyError, match=r"(?s)hide a conflict.*quotes: 'plus'"):
        table(text, "ll")
    assert not table(text, "lalr").conflicts
    with pytest.raises(StrategyError, match="B never comes to an end"):
        table("S -> 'a' | B\nB -> 'a' B", "ll")


def test_advice_does_not_rest_on_rules_that_are_left_out():
    notes = table("S -> 'a' 'b' | 'a' 'c' | S plus S", "ll").notes
    assert notes[1:] == ["The strategy glr takes every grammar."]


def test_advice_gives_up_a_large_transform_and_warns_of_nothing(monkeypatch, recwarn):
    made = []
    make = Rule.__init__
    monkeypatch.setattr(Rule, "__init__", lambda *a, **k: made.append(make(*a, **k)))
    # Without its empty rule, the first rule has 2¹⁶ versions.
    daughters = " ".join(f"A '{number}'" for number in range(16))
    assert table(f"S -> A S {daughters} | 'x'\nA -> 'a' |", "ll").conflicts
    assert 0 < len(made) < 30_000
    weighted = "S -> 'a' A[F=p] [0.5] | 'a' A[F=?x] [0.5]\nS -> 'a' [0.1]\nA[F=p] -> 'b' [1.0]"
    assert "left-factor" in " ".join(table(weighted, "ll").notes)
    assert not recwarn


def test_an_item_names_the_symbol_after_its_dot():
    states = table("S -> 'a' S | 'b'", "lr0").states
    assert [item.next_symbol for item in states[0].items] == ["S", "'a'", "'b'"]
    assert [item.next_symbol for item in states[1].items] == [""]


def test_a_table_that_is_too_large_hits_its_limit():
    with pytest.raises(LimitError, match="max-table-size"):
        parse_table(Grammar.load("expressions"), "lr1", limits=Limits(max_table_size=50))
    with pytest.raises(LimitError, match="max-table-size"):
        table("S -> S 'a' | 'a'", "ll", lookahead=10**6, limits=Limits(max_table_size=10_000))
    with pytest.raises(LimitError, match="max-table-size"):
        parse_table(Grammar.load(corpus("large/atis.cfg")), "lalr")


def test_the_exercise_sheet_has_the_layout_of_the_solution_but_no_answer(earley):
    solution, sheet = (earley("table", "expressions", *more).out for more in ([], ["--blank"]))
    assert "s11" in solution
    assert not any(answer in sheet for answer in ("s11", "•", "acc", "conflict"))
    assert re.findall(r"^  \d+ ", sheet, re.M)[:31] == re.findall(r"^  \d+ ", solution, re.M)[:31]


@pytest.mark.parametrize("form", ["html", "svg", "dot"])
def test_words_stay_text_in_a_drawn_table(form):
    drawn = draw(table("S -> '<odd>'", "lalr"), form)
    assert "&lt;odd&gt;" in drawn
    assert "<odd>" not in drawn
