"""Findings in unsaved text, and their quick fixes."""

import pytest

from earley.apps.editor import Draft, notices
from earley.apps.editor.findings import notices_in_edits
from fstruct import Limits
from tests.earley.apps.editor.drafts import MAIN, after, draft_of, text_at

WORDS = "\nN[NUM=sg] -> 'a'\nN[NUM=pl] -> 'b'\n"


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("S => N", "S -> N"),
        ("S -> N, N", "S -> N N"),
        ("S -> N]", "S -> N"),
        ("S -> N [NUM=sg]", "S -> N[NUM=sg]"),
        ("S -> N[NUM:sg]", "S -> N[NUM=sg]"),
        ("S -> N[NUM==sg]", "S -> N[NUM=sg]"),
        ("S -> N[NUM sg]", "S -> N[NUM=sg]"),
        ("S -> N[NUM=sg; +X]", "S -> N[NUM=sg, +X]"),
        ("S -> N[NUM=sg X=a]", "S -> N[NUM=sg, X=a]"),
        ("S[NUM=sg -> N", "S[NUM=sg] -> N"),
        ("S -> N[NUM=sg, X=a N # b", "S -> N[NUM=sg, X=a] N # b"),
        ("S -> \\\n  N[NUM=sg", "S -> \\\n  N[NUM=sg]"),
        ("S -> 'c N", "S -> 'c' N"),
        ("start S\nS -> N", "%start S\nS -> N"),
        ("%strat S\nS -> N", "%start S\nS -> N"),
        ("%start Satz\nS -> N", "%start S\nS -> N"),
        ("T -> N\nS -> T", "%start S\nT -> N\nS -> T"),
        ("S -> N und N", "S -> N 'und' N"),
        ("S -> N[NUMM=sg]", "S -> N[NUM=sg]"),
        ("S -> N[NUM=Sg]", "S -> N[NUM=sg]"),
        ("S -> N[NUM=sg|plu]\n%feature NUM = sg|pl", "S -> N[NUM=sg|pl]\n%feature NUM = sg|pl"),
        ("S -> N[@sig]\n%define sing = [NUM=sg]", "S -> N[@sing]\n%define sing = [NUM=sg]"),
        ("S -> N[NUM=?num] N[NUM=?nun]", "S -> N[NUM=?nun] N[NUM=?nun]"),
        ("S -> N[NUM=?n]", "S -> N[NUM=?_n]"),
        ("S -> P[NUM=sg]\nP -> N[NUM=?n]", "S -> P[NUM=sg]\nP[NUM=?n] -> N[NUM=?n]"),
        ("S -> N\nS -> N", "S -> N"),
        ("S -> N |", "S -> N "),
    ],
)
def test_the_first_quick_fix_mends_the_mistake(wrong, right):
    draft = draft_of(wrong + WORDS)
    fix = next(fix for notice in notices(draft) for fix in notice.fixes)
    assert after(draft, fix.changes) == right + WORDS


@pytest.mark.parametrize("text", ["S -> 'a'\nS -> 'b' | 'a'", "S => => 'a'"])
def test_no_fix_is_offered_that_would_do_harm_or_not_help(text):
    assert [notice.fixes for notice in notices(draft_of(text))] == [()]


@pytest.mark.parametrize("start", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_range_counts_the_characters_as_they_were_given(start, line_end):
    draft = draft_of(f"{start}S -> 'a\u0308😀' Wo\u0308rt Q{line_end}Q -> 'o\u0308' Ende")
    assert [text_at(draft, MAIN, each.range) for each in notices(draft)] == ["Wo\u0308rt", "Ende"]


def test_an_unsaved_include_takes_the_place_of_the_file(tmp_path):
    (tmp_path / "rules").mkdir()
    main, words = str(tmp_path / "rules" / "main.cfg"), tmp_path / "words.cfg"
    words.write_text("N -> 'a'")
    texts = {main: '%include "../words.cfg"\n%start S\nS -> N'}
    assert notices(Draft(main, texts)) == []
    (notice,) = notices(Draft(main, {**texts, str(words): "\nN -> 'a"}))
    assert (notice.file, notice.range.line, notice.code) == (str(words), 1, "syntax")


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("", "syntax", 0),
        ("S -> 'a'\n%include \"main\"", "syntax", 1),
        ("S -> 'a'\n%include \"\0\"", "syntax", 1),
        ("S -> 'a'\n%lexicon nowhere", "lexicon", 1),
        ("S -> 'a'\nS -> 'B\ufffdr'", "encoding", 1),
        ("S -> 'a'\nS[A=[B=[C=[D=[E=[F=a]]]]]] -> 'b'", "limit", 1),
        ("<s> ::= <t>\n<t> ::= <u>", "undefined", 1),
        ("1 ROOT a\nx ROOT b\n1 ROOT c", "syntax", 1),
    ],
)
def test_each_kind_of_trouble_is_a_notice_in_its_line(text, code, line):
    (notice,) = notices(Draft(MAIN, {MAIN: text}, Limits(max_nesting=4)))
    assert (notice.code, notice.range.line) == (code, line)


def test_a_mistake_in_an_unsaved_line_is_found_without_loading_the_grammar(write):
    saved = "%include 'more.cfg'\nS => 'a'\n"
    draft = Draft(write("g.cfg", saved), {"g.cfg": saved + "%include 'x.cfg'\nS -> 'b"})
    assert notices_in_edits(draft) == notices(draft)[-1:]
