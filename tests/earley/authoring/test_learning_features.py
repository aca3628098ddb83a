"""Repairs that are one idea on many lines: a feature is threaded, or a new one is brought in."""

import pytest

from earley import Parser, compare, repair
from grammar import Grammar, check
from grammar.files.locating import bundled_grammars

SOUND = """%start S
S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n]
VP[NUM=?n] -> V[NUM=?n, -TR] | V[NUM=?n, +TR] NP
"""
BARE_RULES = "%start S\nS -> NP VP\nNP -> Det N\nVP -> V | V NP\n"
ENTRIES = """Det[NUM=sg] -> 'a'
Det[NUM=pl] -> 'two'
N[NUM=sg] -> 'cat' | 'owl'
N[NUM=pl] -> 'cats' | 'owls'
V[NUM=sg, -TR] -> 'purrs'
V[NUM=pl, -TR] -> 'purr'
V[NUM=sg, +TR] -> 'sees'
V[NUM=pl, +TR] -> 'see'
"""
GOOD = ["a cat purrs", "two cats purr", "a cat sees two owls", "two owls see a cat"]
BAD_NUMBER = ["*a cats purr", "*two cat purrs", "*a cat purr", "*two owls sees a cat"]
BAD_OBJECT = ["*a cat sees", "*two cats purr a cat"]


def verdicts(grammar, *sentences):
    parser = Parser(grammar)
    return [bool(parser.parse(sentence)) for sentence in sentences]


def answered(grammar, suite, sound):
    """Let the sound grammar answer the first question, until none is left."""
    for _ in range(9):
        report = repair(grammar, suite)
        if not report.questions:
            break
        question = report.questions[0]
        suite = [*suite, question if Parser(sound).parse(question) else f"*{question}"]
    return report


def test_two_features_that_no_rule_reads_are_both_threaded():
    first = repair(Grammar.from_string(BARE_RULES + ENTRIES), GOOD + BAD_NUMBER + BAD_OBJECT)[0]
    assert compare(Grammar.from_string(SOUND + ENTRIES), first.grammar)
    assert [reason.text.split(";")[0] for reason in first.reasons] in (
        ["No rule reads NUM", "No rule reads TR"],
        ["No rule reads TR", "No rule reads NUM"],
    )


def test_where_one_line_cannot_be_mended_the_features_are_offered_with_what_remains():
    suite = [*GOOD[:2], *BAD_NUMBER[:3], "*a cat purrs"]
    grammar = Grammar.from_string(BARE_RULES + ENTRIES)
    assert not repair(grammar, suite).repairs
    first = repair(grammar, suite, partial=True)[0]
    assert [case.sentence for case in first.remaining] == ["a cat purrs"]
    assert not first.sure


def test_a_variable_that_only_the_mothers_have_is_passed_up():
    grammar = Grammar.from_string(SOUND.replace("V[NUM=?n, ", "V[") + ENTRIES)
    first = repair(grammar, GOOD + BAD_NUMBER[2:])[0]
    assert compare(Grammar.from_string(SOUND + ENTRIES), first.grammar)
    assert first.reason.endswith("if it is passed up to VP.")


def test_a_bundle_is_threaded_as_a_whole():
    text = """S -> NP V
NP[AGR=[PER=1, NUM=sg]] -> 'I'
NP[AGR=[PER=3, NUM=sg]] -> 'she'
NP[AGR=[PER=3, NUM=pl]] -> 'they'
V[AGR=[PER=1, NUM=sg]] -> 'am'
V[AGR=[PER=3, NUM=sg]] -> 'is'
V[AGR=[NUM=pl]] -> 'are'
"""
    first = repair(Grammar.from_string(text), ["I am", "she is", "*I is", "*they is"])[0]
    assert [edit.new for edit in first.edits] == ["S -> NP[AGR=?a] V[AGR=?a]"]


PLAIN = """S -> NP VP
NP -> 'Ann' | Det N
VP -> V
Det -> 'a' | 'two'
N -> 'cat' | 'cats' | 'owl'
V -> 'purrs' | 'purr' | 'purred'
"""
PLAIN_SUITE = ["Ann purrs", "Ann purred", "two cats purr", "two cats purred", "a cat purrs"]
PLAIN_SUITE += ["*Ann purr", "*two cat purred"]


def test_a_plain_grammar_gets_a_new_feature_and_keeps_its_categories():
    grammar = Grammar.from_string(PLAIN)
    first = repair(grammar, PLAIN_SUITE)[0]
    backbones = [{(r.name, r.body) for r in each.rules} for each in (grammar, first.grammar)]
    assert backbones[0] == backbones[1]
    assert "A new feature F1" in first.reason
    assert [each for each in check(first.grammar) if each.severity == "error"] == []
    notes = " ".join(note for reason in first.reasons for note in reason.notes)
    assert '"owl"' in notes
    assert "names that say what they stand for" in notes
    assert not first.sure


def test_the_questions_lead_to_the_grammar_that_the_author_has_in_mind():
    sound = Grammar.from_string(
        """S -> NP[N=?n] V[N=?n]
NP[N=sg] -> 'Ann'
NP[N=?n] -> Det[N=?n] N[N=?n]
Det[N=sg] -> 'a'
Det[N=pl] -> 'two'
N[N=sg] -> 'cat'
N[N=pl] -> 'cats'
V[N=sg] -> 'purrs'
V[N=pl] -> 'purr'
V -> 'purred'
"""
    )
    report = answered(Grammar.from_string(PLAIN.replace(" | 'owl'", "")), PLAIN_SUITE, sound)
    assert compare(sound, report[0].grammar)
    assert report[0].sure


def test_the_start_category_does_not_get_the_value_of_the_first_rule():
    text = "S -> 'so' S | 'ann' 'runs' | 'runs' 'ann'\n"
    suite = ["ann runs", "runs ann", "so runs ann", "*so ann runs"]
    first = repair(Grammar.from_string(text), suite)[0]
    assert verdicts(first.grammar, "ann runs", "runs ann", "so ann runs") == [True, True, False]


def test_optional_and_repeated_daughters_keep_their_marks():
    text = "%start NP\nNP -> (Det) Adj* N\nAdj -> 'old'\n" + ENTRIES
    suite = ["a old cat", "two cats", "old old cats", "*a old old cats", "*two owl"]
    first = repair(Grammar.from_string(text), suite)[0]
    assert [edit.new for edit in first.edits] == ["NP -> (Det[NUM=?n]) Adj* N[NUM=?n]"]


@pytest.fixture(scope="module")
def homework():
    file = bundled_grammars()["imperative-naive"]
    lines = file.with_name(file.name + ".suite").read_text(encoding="utf-8").splitlines()
    return Grammar.load(file), [*lines[:-12], *(f"*{line}" for line in lines[-12:])]


def test_the_homework_gets_one_feature_for_each_contrast(homework):
    report = repair(*homework)
    contrasts = [reason.text.split("it tells ")[1].split(",")[0] for reason in report[0].reasons]
    mood, transitivity = '"schlaf" from "schläft"', '"schlaf" from "lies"'
    gender = case = '"der" from "das"'
    assert sorted(contrasts) == sorted([mood, transitivity, gender, case])
    # The suite does not say whether the object may be empty.
    assert not report[0].sure
    assert report.questions[0].split()[-1] in ("lies", "liest")
    assert all(len(reason.steps) == 3 for reason in report[0].reasons)
