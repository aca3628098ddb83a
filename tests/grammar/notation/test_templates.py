"""A `%use` gives the same rules and the same mistakes with a template as without one."""

import random

import pytest

from grammar import Grammar, GrammarError
from grammar.notation.reader.templates import Outlines

PARADIGMS = """
%feature CASE = nom | acc
%define m = [G=m]
%paradigm form(word, more)
    N[F=@more] -> '{word}'
    N[F=x] -> '{ {word}}s' [0.5]
%end
%paradigm nested(a, b, c)
    %use form('{a}{b}', [IN=@c])
    %use form(@b, @m)
%end
%paradigm both(a, b, c)
    %use form(@a, '{a}-{b}')
    N[CASE=@c] -> '{c}'
%end
%paradigm in_term(a, b, c)
    V[SEM=<{a}(@c)>] -> '{b}'
%end
%paradigm longer(a, b, c)
    V -> '{a}' N[F=@b] | '{c}'
%end
%paradigm circle(a, b, c)
    %use circle(@a, @b, @c)
%end
%paradigm too_few(a, b, c)
    %use form(@a)
%end
"""
NAMES = {"nested": 9, "both": 4, "in_term": 4, "longer": 2, "circle": 0.2, "too_few": 0.2}
ARGUMENTS = {"nom": 9, "acc": 9, "1": 2, "''": 2, "'{0}'": 1, "@m": 1, "nom|acc": 1, "?x": 1}


def outcome(text):
    try:
        grammar = Grammar.from_string(text)
    except GrammarError as error:
        return list(error.problems)
    return [(r, r.source, r.variables) for r in grammar.rules], grammar.declarations.expansions


def some(chance, weights, count):
    return chance.choices(list(weights), list(weights.values()), k=count)


@pytest.mark.parametrize("seed", range(4))
def test_a_template_changes_nothing(seed, monkeypatch):
    chance, texts = random.Random(seed), []
    for _ in range(40):
        uses = (
            f"%use {n}({', '.join(some(chance, ARGUMENTS, 3))})" for n in some(chance, NAMES, 4)
        )
        texts.append(PARADIGMS + "\n".join(uses))
    with_templates = list(map(outcome, texts))
    assert {type(each) for each in with_templates} == {tuple, list}  # some load, and some do not
    monkeypatch.setattr(Outlines, "of", lambda self, name: None)
    assert with_templates == list(map(outcome, texts))
