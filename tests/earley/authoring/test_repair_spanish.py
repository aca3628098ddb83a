"""Mistakes of design in `spanish.fcfg`. A grammar with the author's fix answers the questions."""

from pathlib import Path

import pytest

from earley import Parser, compare, repair, run_suite
from grammar import Grammar

FILE = Path(__file__).with_name("spanish.fcfg")
TEXT = FILE.read_text(encoding="utf-8")
PASSING, REST = Path(f"{FILE}.suite").read_text(encoding="utf-8").split("# Each group")
GROUPS = REST.split("\n\n")[1:]
MOST_QUESTIONS = 8

# Each fix is a list of pairs: a text, and the one that takes its place everywhere.
FIXES = {
    "Nouns have no person": [("\nN[AGR=[", "\nN[AGR=[PER=3, ")],
    "Agreement does not reach": [
        ("NOM[AGR=?a] REL", "NOM[AGR=?a] REL[AGR=?a]"),
        ("REL -> 'que' VP", "REL[AGR=?a] -> 'que' VP[AGR=?a]"),
    ],
    "does not pass a PP": [
        ("CL ->", "VB[AGR=?a, SUB=?r]/?x -> VB[AGR=?a, SUB=[H=pp, T=?r]]/?x PP[P=a]\nCL ->")
    ],
    "does not pass into a clause": [
        ("CL ->", "VB[AGR=?a, SUB=?r]/?x -> VB[AGR=?a, SUB=[H=cp, T=?r]] 'que' S/?x\nCL ->")
    ],
    "has no end": [("T=[H=pp]", "T=[H=pp, T=nil]")],
    "A person as an object": [
        ("NP[AGR=?a] -> DET[AGR=?a] NOM", "NP[AGR=?a, -PERSON] -> DET[AGR=?a] NOM"),
        ("NP[AGR=?a] -> NAME", "NP[AGR=?a, +PERSON] -> NAME"),
        ("NP[CASE=acc]", "NP[CASE=acc, -PERSON]"),
        (
            "CL ->",
            "VB[AGR=?a, SUB=?r] -> VB[AGR=?a, SUB=[H=np, T=?r]] 'a' NP[CASE=acc, +PERSON]\nCL ->",
        ),
    ],
    '"agua" is feminine': [
        ("DET[AGR=?a] NOM[AGR=?a]", "DET[AGR=?a, EL=?e] NOM[AGR=?a, EL=?e]"),
        ("NOM[AGR=?a] -> N[AGR=?a]", "NOM[AGR=?a, EL=?e] -> N[AGR=?a, EL=?e]"),
        ("NOM[AGR=?a] -> NOM[AGR=?a]", "NOM[AGR=?a, EL=?e] -> NOM[AGR=?a, EL=?e]"),
        ("] -> 'la' | 'una'", ", -EL] -> 'la' | 'una'\nDET[AGR=[GEN=f, NUM=sg], +EL] -> 'el'"),
        ("] -> 'niña' | 'casa' |", ", -EL] -> 'niña' | 'casa'\nN[AGR=[GEN=f, NUM=sg], +EL] ->"),
    ],
    "must be split": [
        ("NP[AGR=?a] -> DET[AGR=?a]", "NP[AGR=?a, EL=?e] -> DET[AGR=?a, EL=?e]"),
        ("] -> 'el' |", ", +EL] -> 'el'\nDET[AGR=[GEN=m, NUM=sg]] ->"),
        ("NP[CASE=obl]", "NP[CASE=obl, -EL]\nPP[P=a] -> 'al' NOM[AGR=[GEN=m, NUM=sg]]"),
    ],
}


def suite_of(comment):
    (group,) = (each for each in GROUPS if comment in each)
    return (PASSING + group).splitlines()


def fixed(comment):
    text = TEXT
    for old, new in FIXES[comment]:
        assert old in text
        text = text.replace(old, new)
    return Grammar.from_string(text)


@pytest.mark.parametrize("comment", ["Nouns have no person", "does not pass a PP"])
def test_the_first_repair_is_the_authors(comment):
    best = repair(Grammar.from_string(TEXT), suite_of(comment), limit=1)[0]
    assert set(best.grammar.rules) == set(fixed(comment).rules)


@pytest.mark.large
@pytest.mark.parametrize("comment", list(FIXES)[:5])
def test_the_questions_lead_to_the_authors_fix(comment):
    grammar, suite, author = Grammar.from_string(TEXT), suite_of(comment), fixed(comment)
    assert run_suite(author, suite)
    report = repair(grammar, suite)
    for _ in range(MOST_QUESTIONS):
        if not compare(author, report[0].grammar, max_length=5):
            question = report.questions[0]
            suite.append(question if Parser(author).parse(question) else f"*{question}")
            report = repair(grammar, suite)
    assert compare(author, report[0].grammar, max_length=5)


@pytest.mark.large
@pytest.mark.parametrize(
    ("comment", "idea"),
    [
        ("A person as an object", ""),
        ('"agua" is feminine', "new feature"),
        ("must be split", "'al'"),
    ],
)
def test_a_repair_of_a_new_contrast_is_not_sure_unless_it_is_the_authors(comment, idea):
    report = repair(Grammar.from_string(TEXT), suite_of(comment))
    assert run_suite(fixed(comment), suite_of(comment))
    assert idea in report[0].reason
    if not compare(fixed(comment), report[0].grammar, max_length=5):
        assert report.questions
        assert not report[0].sure
