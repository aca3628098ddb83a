"""Findings in unsaved text, and their quick fixes."""

import pytest

from earley.apps.editor.draft import Draft
from earley.apps.editor.findings import findings_in, findings_in_edits
from fstruct import Limits
from tests.earley.apps.editor.drafts import MAIN, after, draft_of, text_at

WORDS = "\nN[NUM=sg] -> 'a'\nN[NUM=pl] -> 'b'\n"
PARADIGM = "%paradigm p(x)\nS -> N[NUM=@x]\n%end\n"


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
        ("S -> N[NUM='sgg']", "S -> N[NUM=sg]"),
        ("S -> P[NUM=sg]\nP[X=a] -> N[NUM=?n]", "S -> P[NUM=sg]\nP[NUM=?n, X=a] -> N[NUM=?n]"),
        # The same letters stand first for something else.
        ("S -> N[X=und] 'so und so' und", "S -> N[X=und] 'so und so' 'und'"),
        ("S -> N[X=sgg, NUM=sgg]", "S -> N[X=sgg, NUM=sg]"),
        ("S -> N[X=NUMM, NUMM=sg]", "S -> N[X=NUMM, NUM=sg]"),
        ("S -> A[NUM=sgg] N[NUM=sgg]\nA -> 'c'", "S -> A[NUM=sgg] N[NUM=sg]\nA -> 'c'"),
        (f"{PARADIGM}%use p(sgg)", f"{PARADIGM}%use p(sg)"),
    ],
)
def test_the_first_quick_fix_mends_the_mistake(wrong, right):
    draft = draft_of(wrong + WORDS)
    fix = next(fix for finding in findings_in(draft) for fix in finding.fixes)
    assert after(draft, fix.changes) == right + WORDS


@pytest.mark.parametrize("text", ["S -> 'a'\nS -> 'b' | 'a'", "S => => 'a'"])
def test_no_fix_is_offered_that_would_do_harm_or_not_help(text):
    assert [finding.fixes for finding in findings_in(draft_of(text))] == [()]


@pytest.mark.parametrize("declaration", ["", "%feature NUM = sg | pl\n"])
@pytest.mark.parametrize(
    "text",
    [
        "%define one = sg‸g\nS -> N[NUM=@one]",
        "%define sgg = sg‸g\nS -> N[NUM=@sgg]",
        "%define one = [NUM=sg‸g]\nS -> N[X=sgg, @one]",
        "%type one = sg‸g\nS -> N[NUM=one] # sgg",
        "%paradigm p(x)\nS -> N[NUM=sg‸g] '{x}'\n%end\n%use p(sgg)",
        "%paradigm sgg(x)\nS -> N[NUM=sg‸g] '{x}'\n%end\n%use sgg(c)",
        "%paradigm p(x, y)\nS -> N[NUM=@y] '{x}'\n%end\n%use p(sgg, sg‸g)",
        "S -> N[X=sgg]\n  <N NUM> = sg‸g",
    ],
)
def test_a_slip_that_is_written_elsewhere_is_mended_there_or_not_at_all(text, declaration):
    draft = draft_of(declaration + text + WORDS)
    findings = findings_in(draft)
    assert any(each.hint == "did you mean sg?" for each in findings)
    mended = {after(draft, fix.changes) for each in findings for fix in each.fixes}
    assert mended <= {declaration + text.replace("‸g", "") + WORDS}


def test_a_lone_variable_in_a_macro_gets_no_fix_in_the_rule():
    draft = draft_of("%define open = [NUM=?n]\nS -> N[@open] 'a ?n b'" + WORDS)
    assert not any(each.fixes for each in findings_in(draft))


def test_a_fix_has_the_line_ends_of_its_file():
    draft = draft_of("\ufeffT -> 'a'\r\nS -> T\r\nS -> T")
    changes = [change for each in findings_in(draft) for change in each.fixes[0].changes]
    assert after(draft, changes) == "\ufeff%start S\r\nT -> 'a'\r\nS -> T\r\n"


@pytest.mark.parametrize("start", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_span_counts_the_characters_as_they_were_given(start, line_end):
    draft = draft_of(f"{start}S -> 'a\u0308😀' Wo\u0308rt Q{line_end}Q -> 'o\u0308' Ende")
    assert [text_at(draft, MAIN, each.span) for each in findings_in(draft)] == [
        "Wo\u0308rt",
        "Ende",
    ]


def test_an_unsaved_include_takes_the_place_of_the_file(tmp_path):
    (tmp_path / "rules").mkdir()
    main, words = str(tmp_path / "rules" / "main.cfg"), tmp_path / "words.cfg"
    words.write_text("N -> 'a'")
    texts = {main: '%include "../words.cfg"\n%start S\nS -> N'}
    assert findings_in(Draft(main, texts)) == []
    (finding,) = findings_in(Draft(main, {**texts, str(words): "\nN -> 'a"}))
    assert (finding.file, finding.line, finding.code) == (str(words), 2, "syntax")


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("", "syntax", 1),
        ("S -> 'a'\n%include \"main\"", "syntax", 2),
        ("S -> 'a'\n%include \"\0\"", "syntax", 2),
        ("S -> 'a'\n%lexicon nowhere", "lexicon", 2),
        ("S -> 'a'\nS -> 'B\ufffdr'", "encoding", 2),
        ("S -> 'a'\nS[A=[B=[C=[D=[E=[F=a]]]]]] -> 'b'", "limit", 2),
        ("<s> ::= <t>\n<t> ::= <u>", "undefined", 2),
        ("1 ROOT a\nx ROOT b\n1 ROOT c", "syntax", 2),
    ],
)
def test_each_kind_of_trouble_is_a_finding_in_its_line(text, code, line):
    (finding,) = findings_in(Draft(MAIN, {MAIN: text}, Limits(max_nesting=4)))
    assert (finding.code, finding.line) == (code, line)


def test_a_mistake_in_an_unsaved_line_is_found_without_loading_the_grammar(write):
    saved = "%include 'more.cfg'\nS => 'a'\n"
    draft = Draft(write("g.cfg", saved), {"g.cfg": saved + "%include 'x.cfg'\nS -> 'b"})
    assert findings_in_edits(draft) == findings_in(draft)[-1:]
