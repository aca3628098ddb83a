"""The work of `check` grows as the grammar does."""

import cProfile

import pytest

from grammar import Grammar, check
from grammar.checks import dead_rules

ATOMS = "_COPIED_ATOMS_PER_RULE"
UNIFICATIONS = "_UNIFICATIONS_PER_RULE"
SHAPES = {
    "atoms": "S -> N[F=a{0}]\nN[F=a{0}] -> 'w'",
    "atoms that are passed up": "S -> P[F=a{0}]\nP[F=?x] -> N[F=?x]\nN[F=a{0}] -> 'w'",
    "pairs that never meet": "S -> N[F=a{0}, G=b{1}]\nN[F=a{0}, G=b{0}] -> 'w'",
    "features": "S -> N\nN[F{0}=[G=a]] -> 'w'",
    "a chain of categories": "C{0}[F=?x] -> 'w' C{1}[F=?x]\nC{size}[F=a] -> 'w'",
    "unreachable categories": "S -> 'w'\nT{0} -> C0 'w'\nC{0} -> 'w' C{1} | 'w'",
    "unread features": "S -> P\nP[F{0}=?x] -> N{0}[F{0}=?x]\nN{0}[F{0}=a|b] -> 'w'",
    "lost features": "S -> P[F=a]\nP -> N{0}\nN{0}[F=a{0}] -> 'w'",
    "stray bars": "S -> 'w{0}' |",
    "gaps": "A/?x -> 'w{0}' A/?x\nA/B[F{0}=a] -> 'w'",
}


def repeated(shape, size):
    lines = (shape.format(number, number + 1, size=size).split("\n") for number in range(size))
    return Grammar.from_string("\n".join(dict.fromkeys(line for each in lines for line in each)))


def calls(grammar):
    with cProfile.Profile() as profile:
        check(grammar)
    return sum(entry.callcount for entry in profile.getstats())


@pytest.mark.parametrize("shape", SHAPES)
def test_twice_the_rules_take_twice_the_calls(shape):
    small, large = (calls(repeated(SHAPES[shape], size)) for size in (310, 620))
    assert large < 2.2 * small


def test_a_missing_atom_is_found_among_many_within_a_linear_budget(monkeypatch):
    monkeypatch.setattr(dead_rules, "_LEAST_RULES", 0)
    shape = "S -> P[F=other]\nP[F=?x] -> N[F=?x]\nN[F=a{0}] -> 'w'"
    assert [(each.code, each.line) for each in check(repeated(shape, 1000))] == [
        ("never-applies", 1)
    ]


@pytest.mark.parametrize("budgets", [[ATOMS], [UNIFICATIONS], [ATOMS, UNIFICATIONS]])
def test_a_spent_budget_is_reported_once_and_gives_no_wrong_finding(monkeypatch, budgets):
    grammar = repeated(SHAPES["atoms that are passed up"], 5)
    for budget in budgets:
        monkeypatch.setattr(dead_rules, budget, 0)
    assert [(each.severity, each.code) for each in check(grammar)] == [("warning", "incomplete")]
