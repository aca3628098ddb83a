"""Entries from an outside lexicon use the warm tables, and leave nothing behind in them."""

import os
import subprocess
import sys

import pytest

from earley import Parser
from earley.parsing.chart.tables import Tables
from grammar import Grammar, GrammarError
from tests.support.files import ROOT, parser_for

RULES = """
S -> N[NUM=?n] V[NUM=?n] | V[NUM=pl] 'now'
N[NUM=sg] -> 'dog'
V[NUM=sg] -> 'barks'
V[NUM=pl] -> 'bark'
"""


@pytest.mark.parametrize("strategy", ["earley", "earley-textbook", "top-down"])
def test_no_answer_depends_on_an_earlier_sentence(strategy):
    entries = []
    parser = Parser(Grammar.from_string(RULES), strategy=strategy, lexicon=lambda _: entries)
    sentences = ["yak barks", "yak bark", "dog yak", "yak now"]
    for entries[:], counts in [
        (["N[NUM=sg]"], [1, 0, 0, 0]),
        (["V[NUM=pl]"], [0, 0, 0, 1]),
        ([], [0, 0, 0, 0]),
        (["N[NUM=pl]", "V[NUM=sg]"], [0, 1, 1, 0]),
    ]:
        assert [parser.parse(sentence).count for sentence in sentences] == counts


def test_an_earlier_result_keeps_its_own_entries():
    parser = Parser(Grammar.from_string(RULES), lexicon=lambda word: [f"N[NUM=sg, ID={word}]"])
    accepted, rejected = parser.parse("yak barks"), parser.parse("gnu bark")
    assert parser.parse("emu barks")
    assert "ID=yak" in str(next(iter(accepted)).children[0].rule)
    assert rejected.why().corrections[0].tokens == ("gnu", "barks")


def test_an_outside_word_builds_no_new_tables(monkeypatch):
    parser = Parser(Grammar.from_string(RULES), lexicon=lambda _: ["N[NUM=sg]"])
    monkeypatch.delattr(Tables, "__init__")
    assert parser.parse("yak barks").count == 1


def test_an_entry_can_clash_in_a_feature_that_the_chart_leaves_out():
    rules = "S[OUT=?x] -> N[SEM=[A=?x]]\nN[SEM=[A=dog]] -> 'dog'"
    parser = Parser(Grammar.from_string(rules), lexicon=lambda word: [f"N[SEM={word}]"])
    assert parser.parse("dog")
    assert not parser.parse("yak")


def test_german_nouns_is_asked_only_for_unknown_words_and_never_in_suites(earley, write):
    rules = "%lexicon german-nouns\nS -> 'der' N[CASE=nom, AGR=[GEN=masc]]\nN[CASE=gen] -> 'Dachs'"
    parser = Parser(Grammar.from_string(rules))
    nouns = ["Ozelot", "Zwerges", "Giraffe", "Dachs", "Zoltan"]
    assert [noun for noun in nouns if parser.parse(f"der {noun}")] == ["Ozelot"]
    assert earley("test", write("g.fcfg", rules), write("s", "der Ozelot")).status == 1


def test_an_installed_package_offers_a_lexicon_by_an_entry_point(write, tmp_path, monkeypatch):
    write("digits_lexicon.py", "def categories(word):\n    return ['N'] if word.isdigit() else []")
    write("digits-1.dist-info/METADATA", "Name: digits\nVersion: 1\n")
    points = "[earley.lexicons]\ndigits = digits_lexicon:categories\nbroken = no_such_module:x\n"
    write("digits-1.dist-info/entry_points.txt", points)
    monkeypatch.syspath_prepend(tmp_path)
    rule = "S -> 'room' N\nN -> 'one'\n"
    assert parser_for(rule + "%lexicon digits").parse("room 101").outside_words == ["101"]
    with pytest.raises(GrammarError, match="word-classes, broken, digits"):
        parser_for(rule + "%lexicon digit")
    with pytest.raises(GrammarError, match="broken is installed, but does not load"):
        parser_for(rule + "%lexicon broken")


def test_a_users_file_named_grammars_does_not_hide_the_german_lexicon(write, quick_start):
    write("g.fcfg", "%lexicon german-nouns\nS -> 'der' N[CASE=nom]\nN[CASE=nom] -> 'Hund'")
    write("grammars.py", "raise SystemExit('this file was run')")
    command = [sys.executable, "-m", "earley", "parse", "--count", "g.fcfg", "der Ozelot"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.stdout.startswith("1: der Ozelot")
