from pathlib import Path

import pytest

BEGINNINGS = {"svg": "<svg", "html": "<!DOCTYPE", "tex": "\\documentclass", "dot": "digraph"}


@pytest.mark.parametrize("ending", BEGINNINGS)
@pytest.mark.parametrize(
    ("command", "status"),
    [
        (["parse", "imperative", "schlaf"], 0),
        (["why", "imperative", "der Hund schlafen"], 1),
        (["trace", "chomsky", "Chomsky kennt das Buch"], 0),
        (["unify", "[A=x]", "[A=y]"], 1),
    ],
)
def test_the_ending_of_the_output_file_chooses_the_format(earley, write, command, status, ending):
    answer = earley(*command, "--output", f"out.{ending}")
    assert (answer.status, answer.out) == (status, "")
    assert Path(f"out.{ending}").read_text(encoding="utf-8").startswith(BEGINNINGS[ending])


def test_output_never_replaces_a_grammar(earley, write):
    answer = earley("parse", write("mine.txt", "S -> 'a'"), "a", "--output", "mine.txt")
    assert answer.status == 2
    assert Path("mine.txt").read_text() == "S -> 'a'"


def test_an_older_picture_outlives_a_command_that_fails(earley, write):
    answer = earley("parse", write("g.cfg", "S -> 'a"), "a", "--output", write("p.svg", "old"))
    assert answer.status == 2
    assert Path("p.svg").read_text() == "old"


def test_features_picks_what_a_tree_shows(earley):
    out = earley("parse", "imperative", "der Hund schläft", "--features", "MOOD,N:CASE").out
    assert "NP[MOOD=ind]\n" in out
    assert "N[CASE=nom]  Hund" in out
    assert "DET  der" in out


def test_show_is_the_default_for_features_and_hides_nothing_from_programs(earley, write):
    grammar = write("g.fcfg", "%show A\nS[A=1, B=2] -> 'a'")
    assert "S[A=1]  a" in earley("parse", grammar, "a").out
    assert "S[A=1, B=2]  a" in earley("parse", grammar, "a", "--features", "all").out
    (answer,) = earley("parse", grammar, "a", "--format", "json").json
    assert answer["trees"][0]["features"] == {"A": 1, "B": 2}


def test_a_misspelt_feature_gets_a_hint(earley):
    answer = earley("parse", "imperative", "schlaf", "--features", "MODD")
    assert answer.status == 2
    assert "MOOD" in answer.err
