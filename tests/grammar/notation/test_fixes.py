"""A mistake of reading carries its kind, its text and the changes that mend it."""

import copy
import pickle

import pytest

from fstruct import LimitError, Limits
from fstruct.changes import Span
from fstruct.notation import declarations
from grammar import Grammar, GrammarError
from grammar.notation.reader import parser

DECLARED = "\n%feature NUM = sg | pl\nN -> 'n'"


def problems(texts):
    with pytest.raises(GrammarError) as caught:
        Grammar.from_texts(texts)
    return caught.value.problems


def mended(texts):
    """Return `texts` after the only fix of the first problem."""
    (fix,) = problems(texts)[0].fixes
    ((file, span, new),) = fix.changes
    lines = texts[file].split("\n")
    before = [*lines[: span.line - 1], lines[span.line - 1][: span.column - 1]]
    after = [lines[span.end_line - 1][span.end_column - 1 :], *lines[span.end_line :]]
    return {**texts, file: "\n".join(before) + new + "\n".join(after)}


@pytest.mark.parametrize(
    ("text", "wrong", "right", "code"),
    [
        ("S § N", "=>", "->", "syntax"),
        ("S -> N§N", ", ", " ", "syntax"),
        ("S -> N§N", ",", " ", "syntax"),
        ("S -> N§", "]", "", "syntax"),
        ("S -> N\n§", "}", "", "syntax"),
        ("S -> N§[NUM=sg]", "  ", "", "syntax"),
        ("S§[NUM=sg] -> N", "  ", "", "syntax"),
        ("S -> N[AGR§[NUM=sg]]", "  ", "=", "syntax"),
        ("S -> N[GAP=NP§[NUM=sg]]", "  ", "", "syntax"),
        ("S -> N[NUM§sg]", ":", "=", "syntax"),
        ("S -> N[NUM§sg]", "==", "=", "syntax"),
        ("S -> N[NUM§sg]", " ", "=", "syntax"),
        ("S -> N[NUM=sg§ +X]", ";", ",", "syntax"),
        ("S -> N[NUM=sg§ X=a]", "", ",", "syntax"),
        ("S -> \\\n  N[NUM=sg, X=a§ N # b", "", "]", "syntax"),
        ("S -> N[NUM=sg§# b", "", "]", "syntax"),
        ("S -> 'c§ N", "", "'", "syntax"),
        ("S -> 'c#d§", "", "'", "syntax"),
        ("S -> 'c§ \\\n | N", "", "'", "syntax"),
        ("S -> „c§ N", "", "“", "syntax"),
        ("§start S\nS -> N", "", "%", "syntax"),
        ("%§ S\nS -> N", "strat", "start", "unknown-directive"),
        ("S -> N[@§]\n%define sing = [NUM=sg]", "sig", "sing", "undefined-macro"),
        ("S -> Noun\n  <§ NUM> = sg", "Nuon", "Noun", "path"),
        ("%paradigm weak(s)\nS -> '{s}'\n%end\n%use §(a)", "waek", "weak", "undefined-paradigm"),
        (
            "%paradigm p(stem)\nS -> stm '{§}'\n%end\n%use p(a)",
            "stm",
            "stem",
            "undefined-parameter",
        ),
        ("S -> N[NUM=§]", "sgg", "sg", "undeclared-value"),
        ("S -> N[NUM=§]", '"sgg"', "sg", "undeclared-value"),
        ("S -> N[NUM=pl|§]", "p", "pl", "undeclared-value"),
    ],
)
def test_the_fix_mends_the_mistake(text, wrong, right, code):
    texts = {"g.fcfg": text.replace("§", wrong) + DECLARED}
    assert problems(texts)[0].code == code
    assert mended(texts) == {"g.fcfg": text.replace("§", right) + DECLARED}
    Grammar.from_texts(mended(texts))


@pytest.mark.parametrize(
    ("main", "included"),
    [
        ("S -> N[NUM=@one]", "%define one = sgg"),
        ("S -> N[NUM=@two]", "%define two = @one\n%define one = pl | \\\n sgg"),
        ("S -> N[NUM=any]", "%type any = one | pl\n%type one = sgg"),
        ("%use p(a)", "%paradigm p(s)\nS[NUM=sgg] -> '{s}'\n%end"),
        ("%use p(a)", "%paradigm p(s)\nS[NUM=sgg] -> '{s}' N\n%end"),
        ("%use p(sgg)", "%paradigm p(n)\nS[NUM=@n] -> 'a'\n%end"),
        ("%use p(sgg)", "%paradigm p(n)\nS[NUM='{n}'] -> 'a'\n%end"),
        ("%use p(sgg)", "%paradigm p(n)\nS -> N\n<N NUM> = @n\n%end"),
        ("%use p([NUM=sgg, X=?x])", "%paradigm p(f)\nS[@f] -> 'a'\n%end"),
        ("%use p(@one)", "%paradigm p(n)\nS[NUM=@n] -> 'a'\n%end\n%define one = sgg"),
        ("%use q(a)", "%paradigm p(n)\nS[NUM=@n] -> 'a'\n%end\n%paradigm q(s)\n%use p(sgg)\n%end"),
    ],
)
def test_the_fix_goes_where_the_slip_is_written(main, included):
    texts = {"g.fcfg": f"{main}\n%include more.fcfg{DECLARED}", "more.fcfg": included}
    assert mended(texts) == {file: text.replace("sgg", "sg") for file, text in texts.items()}


def test_the_fix_for_a_missing_file_keeps_its_folder(tmp_path):
    (tmp_path / "words").mkdir()
    (tmp_path / "words" / "nouns.cfg").write_text("S -> 'a'")
    main = str(tmp_path / "g.cfg")
    assert mended({main: '%include "words/nuons.cfg"'}) == {main: '%include "words/nouns.cfg"'}


@pytest.mark.parametrize(
    "text",
    [
        "S => => N",
        "S -> N[A:b, C:d]",
        "%paradigm p(n)\nS[NUM='{n}g', X=sgg] -> 'a'\n%end\n%use p(sg)",
    ],
)
def test_no_fix_is_offered_that_does_not_help(text):
    assert [problem.fixes for problem in problems({"g.fcfg": text + DECLARED})] == [()]


def test_fixes_are_tried_only_for_mistakes_and_only_so_often(monkeypatch):
    parsed = []
    parse = parser.parse_statement

    def counted(text, features):
        parsed.append(text)
        return parse(text, features)

    monkeypatch.setattr(parser, "parse_statement", counted)
    monkeypatch.setattr(parser, "_MOST_TRIED", 10 * len("S -> N"))
    Grammar.from_string("S[F=a] -> N N\nN -> S S")
    assert parsed == ["S[F=a] -> N N", "N -> S S"]
    parsed.clear()
    found = problems({"g.cfg": "S => N\n" * 50})
    assert [len(problem.fixes) for problem in found] == [1] * 10 + [0] * 40
    assert len(parsed) == 50 + 10


def test_close_names_are_searched_only_so_often(monkeypatch):
    monkeypatch.setattr(declarations, "_MOST_COMPARED", 5)
    found = problems({"g.fcfg": "S[NUM=sgg] -> N\n" * 10 + DECLARED})
    # Each search compares two names. The third one goes past the bound.
    assert [len(problem.fixes) for problem in found] == [1] * 3 + [0] * 7
    assert found[-1].hint == "NUM is declared as pl | sg"


@pytest.mark.parametrize(
    ("text", "span"),
    [
        ("S -> N\nS => N", Span(2, 3, 2, 5)),
        ("S -> \\\n N[@none]", Span(2, 4, 2, 9)),
        ("S -> N [1.5]", Span(1, 8, 1, 13)),
    ],
)
def test_the_span_is_the_wrong_text(text, span):
    assert problems({"g.cfg": text})[0].span == span


@pytest.mark.parametrize("copied", [copy.copy, lambda error: pickle.loads(pickle.dumps(error))])
def test_a_limit_error_has_its_place_as_data(copied):
    with pytest.raises(LimitError) as caught:
        Grammar.from_texts({"g.fcfg": "\nS[A=[B=[C=d]]] -> 'a'"}, limits=Limits(max_nesting=2))
    error = copied(caught.value)
    assert (error.file, error.line) == ("g.fcfg", 2)
    assert error.cause == "a value is nested more than 2 levels deep"
    assert str(error).startswith(f"g.fcfg:2: {error.cause}; if that is intended")
