"""Completion, definitions, descriptions, outlines and renaming."""

import pytest

from earley.apps.editor.completion import completions
from earley.apps.editor.draft import Draft
from earley.apps.editor.navigation import definitions, description, outline
from earley.apps.editor.passages import name_in_suite
from earley.apps.editor.renaming import RenameError, rename
from grammar.notation.editing.changes import changed_text
from tests.earley.apps.editor.drafts import MAIN, after, cursor_in, draft_of, name_in, text_at

GRAMMAR = """\
%feature CASE = nom | acc | dat
%define 3sg = [PER=3, NUM=sg]
%paradigm weak(stem, case)
    V[OBJ=@case, AGR=@3sg] -> '{stem}t'
%end
%use weak(lach, nom)
S -> NP[CASE=nom, AGR=?a] V[AGR=?a]
NP[CASE=acc, AGR=[NUM=pl], +PRO] -> 'sie'
"""


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("S -> ‸", "NP S V"),
        ("S -> n‸", "NP"),
        ("S -> V[‸", "AGR OBJ"),
        ("S -> NP[CASE=nom, ‸] V", "AGR PRO"),
        ("S -> NP[+P‸", "PRO"),
        ("S -> V[AGR=[‸]]", "NUM PER"),
        ("S -> NP[CASE=‸", "nom acc dat"),
        ("S -> NP[CASE=nom|d‸]", "dat"),
        ("S[X=?x] -> NP[AGR=?b] V[AGR=?‸]", "?b ?x"),
        ("S -> V[@‸", "@3sg"),
        ("%use ‸", "weak"),
        ("%use weak(sag, ‸", "nom"),
        ("%paradigm p(one)\nV[@‸", "@one @3sg"),
        ("%paradigm p(one)\nV -> '{o‸}'", "{one}"),
        ("%s‸", "%start %show %splice"),
        ("S -> NP V\n  <2 ‸>", "AGR OBJ"),
        ("S -> NP\n  <NP CASE> = a‸", "acc"),
        ("# N‸", ""),
        ("S -> 'N‸'", ""),
    ],
)
def test_completion_offers_what_fits_at_the_cursor(typed, offered):
    text = GRAMMAR + typed
    found = completions(draft_of(text), MAIN, *cursor_in(text))
    assert [each.text for each in found] == offered.split()


def test_completion_offers_the_files_beside_an_include(tmp_path):
    for name in ("words.fcfg", "words.txt"):
        (tmp_path / name).touch()
    main = str(tmp_path / "main.fcfg")
    (found,) = completions(Draft(main, {main: '%include "w"'}), main, 1, 12)
    assert (found.text, found.span) == ("words.fcfg", (1, 11, 1, 12))


@pytest.mark.parametrize(
    ("use", "lines"),
    [
        ("S -> N‸P", [8]),
        ("S -> NP[‸CASE=nom]", [1]),
        ("S -> NP[@3sg‸]", [2]),
        ("%use we‸ak(a, b)", [3]),
        ("S -> NP[AGR=?a]\n<S AGR> = ?‸a", [9]),
        ("S -> Q‸", []),
    ],
)
def test_a_name_leads_to_its_definitions(use, lines):
    found = definitions(*name_in(GRAMMAR + use))
    assert [each.span.line for each in found] == lines


def test_an_include_leads_to_its_file():
    found = definitions(*name_in('%include "wo‸rds"', words="S -> 'a'"))
    assert [each.file for each in found] == ["words"]


def test_a_word_of_a_suite_leads_to_the_paradigm_that_makes_it():
    draft, suite = draft_of(GRAMMAR + "%start V"), "Lacht"
    name = name_in_suite(suite, "suite", 1, 3)
    assert [text_at(draft, *each) for each in definitions(draft, name)] == ["%use weak(lach, nom)"]
    found = description(draft, name, suite)
    assert found.lines == ("V[AGR=[NUM=sg, PER=3], OBJ=nom] -> 'lacht'",)
    assert "1 reading" in found.drawing


def test_a_description_shows_the_rules_and_features_of_a_category():
    found = description(*name_in(GRAMMAR + "S -> N‸P"))
    assert found.lines == ("NP[CASE=acc, AGR=[NUM=pl], +PRO] -> 'sie'",)
    assert found.notes == ("Defined in 1 line; 2 uses.", "Features: CASE, AGR, PRO")


def test_the_outline_has_declarations_and_runs_of_rules():
    found = outline(draft_of(GRAMMAR + "NP -> 'er'\n <NP CASE> = nom"), MAIN)
    assert [(each.name, each.span.line, each.span.end_line) for each in found] == [
        ("CASE", 1, 1),
        ("3sg", 2, 2),
        ("weak", 3, 5),
        ("%use weak", 6, 6),
        ("S", 7, 7),
        ("NP", 8, 10),
    ]


@pytest.mark.parametrize(
    ("text", "new", "expected"),
    [
        ("S -> A‸ 'A' T[A=A] # A\nA ->", "B", "S -> B 'A' T[A=A] # A\nB ->"),
        ("S[G=?g] -> T/?g\nT/A‸ -> S[G=A]", "B", "S[G=?g] -> T/?g\nT/B -> S[G=B]"),
        (
            "S[+A‸] -> T[*A*=x]\n<T A> = x\n%show S:A",
            "B",
            "S[+B] -> T[*B*=x]\n<T B> = x\n%show S:B",
        ),
        ("S[A=x‸] -> T[B=~'x'] 'x'", "y", "S[A=y] -> T[B=~'y'] 'x'"),
        ("S[A=?x‸] -> T[M=<?x(a)>]\nT[A=?x] ->", "?y", "S[A=?y] -> T[M=<?y(a)>]\nT[A=?x] ->"),
        ("%define m‸ = []\nS[@m] ->", "n", "%define n = []\nS[@n] ->"),
        ("%paradigm p(x‸)\nS[A=@x] -> '{x}'", "y", "%paradigm p(y)\nS[A=@y] -> '{y}'"),
        ("S -> Wo\u0308rt‸\nWört ->", "W", "S -> W\nW ->"),
        ("<s> ::= <a ‸b>\n<a b> ::= c", "d", "<s> ::= <d>\n<d> ::= c"),
    ],
)
def test_a_rename_changes_all_that_means_the_same_and_nothing_else(text, new, expected):
    draft, name = name_in(text)
    assert after(draft, rename(draft, name, new)) == expected


def test_a_rename_reaches_the_meanings_of_a_suite():
    suite = "SEM => [SEM=a]"
    changes = rename(*name_in("S[SEM‸=a] -> 'SEM'"), "M", {"suite": suite})
    assert changed_text(suite, changes[1:]) == "SEM => [M=a]"


@pytest.mark.parametrize(
    ("text", "new", "reason"),
    [
        ("S -> A‸ B", "B", "there is already a category B"),
        ("S -> A‸", "a b", "cannot be the name of a category"),
        ("S -> 'a‸'", "b", "only categories"),
        ("S[A=x‸] ->", "True", "part of the notation"),
        (GRAMMAR.replace("(lach", "(la‸ch"), "sag", "a paradigm uses it as text"),
        ("%paradigm p(a)\nS[A=@a, B=?x‸] ->\n%end\n%use p(?x)", "y", "no longer agree"),
    ],
)
def test_a_rename_that_would_change_the_grammar_is_refused(text, new, reason):
    with pytest.raises(RenameError, match=reason):
        rename(*name_in(text), new)
