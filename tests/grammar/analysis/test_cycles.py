from fstruct.unification.quasi_destructive import Unifier
from grammar import Grammar
from grammar.analysis import cycles
from grammar.analysis.derivable import empty_categories


def ring(size, last_rule):
    rules = [f"A{n}[F=?x] -> A{n + 1}[F=?x]" for n in range(size)]
    return Grammar.from_string("\n".join([*rules, last_rule]))


def test_a_cycle_is_found_however_long_it_is():
    grammar = ring(400, "A400 -> A0")
    assert [len(cycle.rules) for cycle in cycles.unary_cycles(grammar)] == [401]
    assert len(cycles.left_recursion(grammar)) == 401


def test_the_search_in_a_ring_that_features_break_grows_as_the_ring_does(monkeypatch):
    calls = []
    unify = Unifier.unify
    monkeypatch.setattr(Unifier, "unify", lambda *arguments: calls.append(1) or unify(*arguments))
    monkeypatch.setattr(cycles, "_STEPS_PER_RULE", 3)
    assert list(cycles.unary_cycles(ring(200, "A200[F=a] -> A0[F=b]"))) == []
    assert len(calls) < 30 * 200


def test_too_many_ways_of_being_empty_are_reported_and_not_cut_off():
    # Only the last of the 3^6 ways in which the As are empty lets B be empty.
    daughters = " ".join(f"A[F=?x{n}]" for n in range(6))
    asked = ", ".join(f"F{n}=?x{n}" for n in range(6))
    given = ", ".join(f"F{n}=c" for n in range(6))
    text = f"S -> {daughters} B[{asked}]\nB[{given}] ->\nA[F=a] ->\nA[F=b] ->\nA[F=c] ->"
    _, endless = empty_categories(Grammar.from_string(text).rules)
    assert endless.name == "S"


def test_a_rule_without_features_is_empty_only_by_daughters_without_a_gap():
    grammar = Grammar.from_string("S -> A\nT -> B\nA/C ->\nB[F=a] ->")
    empty, _ = empty_categories(grammar.rules)
    assert set(empty) == {"A", "B", "T"}
