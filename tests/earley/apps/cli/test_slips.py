"""What newcomers type by mistake gets a hint, and costs them no file."""

import gzip
import sys
from pathlib import Path

import pytest

from earley import Parser, generate
from earley.apps.cli.output import note
from earley.treebank import Model, evaluate, induce_pcfg, train
from grammar import Grammar, check, transform
from tests.support.files import ROOT

TINY = ROOT / "tests" / "stored" / "tiny.mrg"
MODEL = ROOT / "tests" / "stored" / "linear-1.model"
SPANISH = """
S -> DET[AGR=?a] N[AGR=?a]
DET[AGR=[GEN=m]] -> 'el'
N[AGR=[GEN=m]] -> 'niño'
N[AGR=[GEN=f]] -> 'niña'
"""


@pytest.fixture(autouse=True)
def files(write):
    write("es.fcfg", SPANISH)
    write("es.fcfg.suite", "el niño # good")
    write("typo.fcfg", SPANISH.replace("-> DET[AGR=?a] N[AGR=?a]", "-> Det[AGR=?a] N[AGR=a]"))
    write("g.pcfg", "S -> 'a' [1.0]")
    write("empty.model", "")
    write("packed.model", gzip.compress(MODEL.read_bytes()))


@pytest.mark.parametrize(
    ("arguments", "status", "hint"),
    [
        (["parse", "es", "el niño"], 2, "did you mean es.fcfg?"),
        (["parse", "el niño come", "es.fcfg"], 2, "the grammar comes first"),
        (["parse", "es.fcfg", "es.fcfg.suite"], 1, "--input es.fcfg.suite"),
        (["parse", "es.fcfg", "el niño", "--features", "GEN"], 2, "GEN lies within AGR"),
        (["parse", "es.fcfg", "el niño", "--features", "AGR.GEN"], 2, "GEN lies within AGR"),
        (["parse", "typo.fcfg", "el niño"], 1, "typo.fcfg:2: no rule defines the category Det"),
        (["generate", "typo.fcfg"], 0, "earley check typo.fcfg"),
        (["check", "typo.fcfg"], 1, 'is a "?" missing before the value a?'),
        (["test", "es.fcfg.suite"], 2, "this is a suite"),
        (["test", "es.fcfg"], 1, "a comment needs a line of its own"),
        (["trace", "es.fcfg", "el", "niño"], 0, "Accepted"),
        (["trace", "es.fcfg", "el niño", "el niña"], 2, "one sentence"),
        (["parse", TINY, "a"], 2, "this is a treebank"),
        (["evaluate", "g.pcfg", TINY], 2, "--strategy pcfg"),
        (["parse", "empty.model", "a/DT"], 2, "damaged"),
        (["parse", "packed.model", "a/DT"], 2, "gzip"),
    ],
)
def test_a_slip_gets_its_hint(earley, arguments, status, hint):
    answer = earley(*arguments)
    assert answer.status == status
    assert hint in answer.out + answer.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["parse", "es.fcfg", "el niño", "--output", "tree.png"],
        ["parse", "es.fcfg", "el niño", "--format", "svg", "--output", "tree.pdf"],
        ["test", "es.fcfg", "--output", "report.svg"],
        ["train", TINY, "--strategy", "pcfg", "--output", "learnt.cfg"],
    ],
)
def test_no_file_gets_an_ending_that_belies_it(earley, arguments):
    assert earley(*arguments).status == 2
    assert not Path(arguments[-1]).exists()


def test_only_training_writes_over_a_model(earley, write):
    write("m", MODEL.read_bytes())
    assert earley("parse", "es.fcfg", "el niño", "--output", "m").status == 2
    assert Path("m").read_bytes() == MODEL.read_bytes()
    assert earley("train", TINY, "--strategy", "pcfg", "--output", "m").status == 0
    assert Model.load("m").strategy == "pcfg"


@pytest.mark.parametrize("strategy", ["earley-textbook", "earley-pos"])
def test_a_trace_says_why_the_entry_of_the_next_word_is_left_out(earley, strategy):
    out = earley("trace", "es.fcfg", "el niña", "--strategy", strategy).out
    assert "'niña' does not fit" in out
    assert "at AGR.GEN, m clashes with f" in out


def test_an_opening_question_mark_is_dropped_unless_the_grammar_has_it():
    assert Parser(Grammar.load("es.fcfg")).parse("¿El niño?").tokens == ["el", "niño"]
    assert Parser(Grammar.from_string("S -> '¿' 'a' '?'")).parse("¿a?").count == 1


@pytest.mark.parametrize("function", [Parser, check, transform, generate, train, induce_pcfg])
def test_a_file_name_in_the_place_of_its_content_is_a_type_error(function):
    with pytest.raises(TypeError, match="not str; use"):
        function("es.fcfg")


def test_only_a_model_is_evaluated():
    with pytest.raises(TypeError, match="expected a Model, not Grammar"):
        evaluate(Grammar.load("g.pcfg"), [])


def test_a_failure_to_save_names_the_file():
    with pytest.raises(FileNotFoundError) as caught:
        Model.load(MODEL).save("gone/m")
    assert caught.value.filename == "gone/m"


def test_a_terminal_gets_hints_wrapped_between_words(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    note("    1 | a line of the file, which must stay in one piece\n      | ^ " + "hint " * 9)
    assert capsys.readouterr().err.splitlines() == [
        "    1 | a line of the file, which must stay in one piece",
        "      | ^ hint hint hint hint hint hint",
        "      |   hint hint hint",
    ]
