"""What a `%use` expands to. A template must not change the rules or the mistakes."""

import random

import pytest

from fstruct import LimitError, Limits
from grammar import Grammar, GrammarError
from grammar.notation.reader.rules import Paradigms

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
ARGUMENTS = {
    "nom": 9,
    "acc": 9,
    "01": 2,
    "1": 1,
    "''": 2,
    "'{0}'": 1,
    "@m": 1,
    "nom|acc": 1,
    "?x": 1,
}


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
    monkeypatch.setattr(Paradigms, "_outline", lambda self, name: None)
    assert with_templates == list(map(outcome, texts))


# An entry uses a template, a rule with a daughter does not, and nested uses pass their text on.
@pytest.mark.parametrize("body", ["S -> '§'", "S -> '§' S", "S -> '§' | '§'", "%use word('§')"])
@pytest.mark.parametrize(
    ("pattern", "argument", "word"),
    [
        ("{s}\u0301", "ba", "b\u00e1"),
        ("a{s}", "'\u0301'", "\u00e1"),
        ("{s}\u11a8", "\uac00", "\uac01"),  # a Korean syllable takes a final consonant
        ("{s}", r"'a\u0301'", "\u00e1"),
        ("{s}", "007", "007"),
        ("{s}th", "-0", "-0th"),
        ("{s}", "\u0663", "\u0663"),  # the Arabic digit 3
    ],
)
def test_a_word_is_the_composed_text_of_its_pieces(body, pattern, argument, word):
    lines = ["%paradigm word(w)", "S -> '{w}'", "%end", "%paradigm p(s)", body, "%end"]
    text = "\n".join(lines).replace("§", pattern) + f"\n%use p({argument})"
    assert list(Grammar.from_string(text).words) == [word]


def test_an_argument_is_a_number_as_a_value_and_its_text_in_a_word():
    text = "%paradigm p(n)\nS[N=@n, T='{n}'] -> '{n}'\n%end\n%use p(7)\n%use p(007) # by lark"
    expected = "S[N=7, T='7'] -> '7'\nS[N=7, T='007'] -> '007'"
    assert Grammar.from_string(text) == Grammar.from_string(expected)


def test_a_macro_and_a_term_with_the_same_name_are_different_arguments():
    text = "%define a = b\n%paradigm p(f)\nS[F=@f] -> 'a'\n%end\n%use p( @a)\n%use p(<a>)"
    assert Grammar.from_string(text) == Grammar.from_string("S[F=b] -> 'a'\nS[F=<a>] -> 'a'")


def doubling(argument, rule):
    """Return 60 nested paradigms, each of which passes `argument` on."""
    nested = [f"%paradigm p{n}(x)\n%use p{n + 1}({argument})\n%end" for n in range(60)]
    return "\n".join([*nested, f"%paradigm p60(x)\n{rule}\n%end\n%use p0(a)"])


def test_a_word_that_doubles_at_each_level_is_refused():
    with pytest.raises(GrammarError, match="longer than 100000 characters"):
        Grammar.from_string(doubling("'{x}{x}'", "S -> '{x}'"))


def test_a_value_that_doubles_at_each_level_is_refused():
    with pytest.raises(LimitError):
        Grammar.from_string(
            doubling("[A=@x, B=@x]", "S[F=@x] -> 'a'"), limits=Limits(max_expansion=1000)
        )
