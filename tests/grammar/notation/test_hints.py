"""The usual slips each get their own message."""

import pytest

from grammar import Grammar, GrammarError


def problems(name):
    with pytest.raises(GrammarError) as caught:
        Grammar.load(name)
    return caught.value.problems


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("NP[NUM=sg -> N", 3, '"[" is never closed'),
        ("S -> NP[AGR=[NUM=sg] VP", 8, '"[" is never closed'),
        ("S -> NP] VP", 8, "closes nothing"),
        ("N -> 'Hund", 6, "quote is never closed"),
        ("NP[NUM:sg] -> N", 7, '":" stands between NUM and its value'),
        ("NP[NUM=sg PER=3] -> N", 10, "a comma is missing"),
        ("NP[NUM=sg; PER=3] -> N", 10, '";" stands between'),
        ("NP [NUM=sg] -> N", 3, 'a space stands before "["'),
        ("S -> NP [NUM=sg]", 8, 'a space stands before "["'),
        ("<<<<<<< HEAD", 1, "merge conflict marker"),
        ("=======", 1, "merge conflict marker"),
        ('%include "gone.fcfg"', 10, "no such file"),
        ('%include "g.fcfg"', 10, "circular"),
        ("V[@3gs] -> 'a'", 3, "the macro @3gs is not defined"),
        ("%use strong('a')", 6, "the paradigm strong is not defined"),
        ("%strat S", 1, "no directive"),
        ("S = NP VP", 3, "is not the arrow"),
        ("S -> NP, VP", 8, "a comma stands between daughters"),
        ("E -> E + T", 8, "neither a word nor the mark"),
        ("NP[sg] -> N", 4, "has no feature"),
        ("S[SEM=<walk(x>] -> N", 14, "ends too soon"),
        ("N[NUM=dual] -> 'a'", 7, "dual is not a value of NUM"),
        ("  <NP AGR> = <N AGR>", 4, 'no category "NP"'),
        ("N[NUM=[A=b]] -> 'a'", 7, "declared with atoms"),
        ("S -> 'a' [1.5]", 10, "greater than 1"),
        ("S -> 'a' [0,5] | 'b' [0,5]", 10, "[0,5] is no probability"),
        ("S -> N [-0.2]", 8, "[-0.2] is no probability"),
        ("S -> N [1/2]", 8, "[1/2] is no probability"),
        ("S -> 'a' 0.5", 10, "0.5 is no probability"),
        ("  ".join("A" * 60) + " ! -> N", 180, 'unexpected "!"'),  # a pattern must not backtrack
        ("\x1b[32m%feature F = a\x1b[0m", 1, "a colour code from a terminal"),
        ("start S", 1, 'a "%" is missing'),
    ],
)
def test_a_slip_has_its_place_and_cause(write, line, column, words):
    (problem,) = problems(write("g.fcfg", f"%feature NUM = sg | pl\nS -> N\n{line}\nN -> 'n'"))
    assert (problem.file, problem.line, problem.column) == ("g.fcfg", 3, column)
    assert words in problem.message


def test_all_mistakes_come_in_one_run_in_the_order_of_the_lines(write):
    write("more.fcfg", "A[F=] -> 'a'")
    write("g.fcfg", "S[@m] -> A\nS -> 'a\nS -> B\n%include more.fcfg\nB[F:1] -> 'b'")
    places = [(problem.file, problem.line) for problem in problems("g.fcfg")]
    assert places == [("g.fcfg", 1), ("g.fcfg", 2), ("g.fcfg", 5), ("more.fcfg", 1)]


@pytest.mark.parametrize(
    "text",
    [
        "%type a = b | c\n%type b = a | d",
        "%define a = [F=@b]\n%define b = [G=@a]",
        "%paradigm p(s)\n%use p(@s)\n%end\n%use p(a)",
    ],
)
def test_a_definition_through_itself_is_refused(write, text):
    assert "itself" in problems(write("g.fcfg", text + "\nS -> 'a'"))[0].message
