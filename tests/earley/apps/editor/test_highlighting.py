"""What the scanner takes each piece of a text for."""

import random
from itertools import pairwise

import pytest

from earley.apps.editor.draft import Draft
from earley.apps.editor.navigation import highlights, suite_highlights
from grammar.files.locating import FOLDER
from tests.earley.apps.editor.drafts import MAIN, draft_of


def shown(text, found):
    lines = text.split("\n")
    return " ".join(
        f"{kind}:{lines[line - 1][start - 1 : stop - 1]}"
        for line, start, stop, kind, _ in found
        if kind != "operator"
    )


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        (
            "S/NP -> A^B '#' [0.5] # c",
            "category:S/NP category:A^B word:'#' number:[0.5] comment:# c",
        ),
        ("S[+A, B=x|'y']/N ->", "category:S feature:A feature:B value:x value:'y' category:N"),
        ("S[A=(1)[]] -> T[A->(1)]", "category:S feature:A tag:(1) category:T feature:A tag:->(1)"),
        ("S[M=<?f(a)>] ->", "category:S feature:M term:< variable:?f term:(a)>"),
        ("S[A=x -> T 'op", "category:S feature:A value:x category:T word:'op"),
        ("S -> \\ # a\n  T", "category:S comment:# a category:T"),
        ("S -> 'a\\'s' T", "category:S word:'a\\'s' category:T"),
        ("Sa\u0308tz -> कि", "category:Sa\u0308tz category:कि"),
        ("S ->\n<S A> = <1 B>", "category:S category:S feature:A number:1 feature:B"),
        ("%use p(a, @m)", "directive:%use paradigm:p value:a macro:@m"),
        (
            "%paradigm p(x)\nS[@x] -> '{x}t'",
            "directive:%paradigm paradigm:p parameter:x category:S parameter:@x"
            " word:' parameter:{x} word:t'",
        ),
        ("<a b> ::= c <d> /* e */", "category:<a b> word:c category:<d> comment:/* e */"),
        ("2 S a S # b", "number:2 category:S word:a category:S comment:# b"),
    ],
)
def test_each_piece_of_a_grammar_gets_its_kind(text, pieces):
    assert shown(text, highlights(draft_of(text), MAIN)) == pieces


def test_a_suite_has_comments_counts_and_meanings():
    text = "# a\n2: b c => [SEM=<d>]"
    assert shown(text, suite_highlights(text)) == "comment:# a number:2: feature:SEM term:<d>"


@pytest.mark.parametrize("name", ["imperative.fcfg", "telescope.cfg"])
def test_the_scanner_finds_the_mothers_and_words_that_the_reader_finds(name):
    draft = Draft(str(FOLDER / name), {})
    mothers = {each.mention.name for each in draft.occurrences("category") if each.mention.defines}
    assert mothers == set(draft.grammar.by_mother)
    assert {each.mention.name for each in draft.occurrences("word")} == set(draft.grammar.words)


def test_any_text_gets_pieces_in_order_that_lie_in_their_lines():
    signs = [*"[](){}<>=,|/\\'\"#%?@+-* \n\r\u0308", "->", "S", "a", "%use ", "%paradigm p(a)\n"]
    chance = random.Random(1)
    for _ in range(300):
        draft = draft_of("".join(chance.choices(signs, k=chance.randrange(25))))
        found, lines = highlights(draft, MAIN), draft.lines(MAIN)
        assert all(1 <= it.column < it.end_column <= len(lines[it.line - 1]) + 1 for it in found)
        assert all((a.line, a.end_column) <= (b.line, b.column) for a, b in pairwise(found))
