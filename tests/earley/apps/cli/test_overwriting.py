"""--output keeps grammars, models, treebanks and suites, and replaces all else."""

import os
import shutil
from pathlib import Path

import pytest

from tests.support.files import ROOT

TINY = ROOT / "tests" / "stored" / "tiny.mrg"
USERS_FILES = {
    "mine.bnf": "<s> ::= x",
    "mine.gr": "1 ROOT x",
    "MINE.CFG": "S -> 'x'",
    "grammar.svg": "S -> 'x'",
    "mine.ptb": "(S (NN x))",
    "mine.TREES": "(S (NN x))\n",
    "plain.Suite": "b\nb b\n",
    "starred": "a\n*b\n",
    "counted": "a\n2: b\n",
    "meanings": "a b => [SEM=x]\n",
    "commented": "# mine\na\n",
    "bnf": "(* mine *)\n<noun phrase> ::= x",
    "weights": "# mine\n1 ROOT NP\n0.5 NP x\n",
    "mistakes": "My grammar\nS[NUM=sg -> 'x\n",
    "indented": "# mine\n   S → 'x'\n",
    "titled": "My grammar\n  S -> 'x'\n",
    "macros": "%define sg = [NUM=sg]\n",
    "types": "; mine\nnoun := sign &\n  [ HEAD n ].\n",
    "top": ':begin :type.\n:include "types".\n',
    "configuration": 'grammar-top := "top.tdl".\n',
    "wide": "S -> 'x'\n".encode("utf-16"),
    "russian": "Имя -> 'мама'\n".encode("cp1251"),
    "japanese": "S → 'ねこ' 'が' 'はしる'\n".encode("shift-jis"),
}
COMMANDS = {
    "generate": ["generate", "g.cfg"],
    "transform": ["transform", "g.cfg", "cnf"],
    "bracket": ["parse", "g.cfg", "a", "--format", "bracket"],
    "json": ["parse", "g.cfg", "a", "--format", "json"],
    "text": ["parse", "g.cfg", "a", "--format", "text"],
    "train": ["train", "t.mrg", "--strategy", "pcfg"],
}


@pytest.fixture(autouse=True)
def files(write):
    write("g.cfg", "S -> 'a'")
    write("t.mrg", "(S (NN a))")


def change_the_inputs():
    Path("g.cfg").write_text("T -> 'a' | 'c'")
    shutil.copyfile(TINY, "t.mrg")


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_a_users_file_is_kept_whatever_its_name(earley, write, command):
    for name, text in USERS_FILES.items():
        before = Path(write(name, text)).read_bytes()
        assert earley(*command, "--output", name).status == 2, name
        assert Path(name).read_bytes() == before


@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "train"])
@pytest.mark.parametrize("text", ["old", "b\nb b\n", '{"a": "S -> x"}', "( a + b )\n", "1 + 2\n"])
def test_any_other_file_is_replaced(earley, write, name, text):
    assert earley(*COMMANDS[name], "--output", write("out.txt", text)).status == 0
    assert Path("out.txt").read_text() != text


@pytest.mark.parametrize("name", COMMANDS)
def test_trees_and_models_are_replaced_only_by_their_like(earley, write, name):
    earley(*COMMANDS["train"], "--output", "learnt")
    write("trees", "( (S\n  (NN x)))\n")
    assert earley(*COMMANDS[name], "--output", "learnt").status == (0 if name == "train" else 2)
    assert earley(*COMMANDS[name], "--output", "trees").status == (0 if name == "bracket" else 2)


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_link_is_the_file_itself(earley, write, link):
    link(write("other.cfg", "S -> 'x'"), "out.txt")
    assert earley("generate", "g.cfg", "--output", "out.txt").status == 2
    assert Path("other.cfg").read_text() == "S -> 'x'"
    earley("transform", "g.cfg", "cnf", "--output", "cnf.cfg")
    link("cnf.cfg", "same.cfg")
    assert "the input" in earley("transform", "same.cfg", "cnf", "--output", "cnf.cfg").err


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_a_command_replaces_its_own_output(earley, command):
    assert earley(*command, "--output", "out").status == 0
    first = Path("out").read_text()
    change_the_inputs()
    assert earley(*command, "--output", "out").status == 0
    assert Path("out").read_text() != first


@pytest.mark.parametrize(
    "command",
    [
        *(f"parse imperative schlaf --format {it}" for it in ("svg", "html", "latex", "dot")),
        *(f"trace expressions id --trees --strategy {it}" for it in ("earley", "lr", "glr")),
        *(f"table expressions --kind {it}" for it in ("ll", "lalr")),
        "trace expressions id --proof",
        "trace expressions id --strategy shift-reduce",
        "trace expressions id --blank",
        "parse g.cfg *a a",
        "parse g.cfg a b --count",
        "why imperative-naive *schläft",
        "test imperative",
        "test imperative-naive --coverage",
        "repair g.cfg --accept b",
        "compare g.cfg expressions --format csv",
        "unify [A=(1)[],B->(1)] [C=d]",
    ],
)
def test_a_report_is_not_taken_for_what_it_quotes(earley, command):
    earley(*command.split(), "--output", "out")
    assert Path("out").read_text()
    assert earley("generate", "g.cfg", "--output", "out").status == 0


@pytest.mark.parametrize(
    ("name", "file", "edit"),
    [("transform", "out", "# mine\n"), ("transform", "out.cfg", ""), ("train", "out.pcfg", "")],
)
def test_a_written_grammar_is_kept_if_edited_or_named_as_one(earley, name, file, edit):
    for _ in range(2):  # the same bytes may be written again
        assert earley(*COMMANDS[name], "--output", file).status == 0
    text = edit + Path(file).read_text()
    Path(file).write_text(text)
    change_the_inputs()
    assert earley(*COMMANDS[name], "--output", file).status == 2
    assert Path(file).read_text() == text


@pytest.mark.parametrize("text", ["", "a\n"])
def test_a_file_is_written_if_nothing_is_lost(earley, write, text):
    assert earley("generate", "g.cfg", "--output", write("out.suite", text)).status == 0
    assert Path("out.suite").read_text() == "a\n"


def test_only_a_grammar_replaces_a_transformed_grammar(earley):
    earley("transform", "g.cfg", "backbone", "--output", "new")
    assert earley("generate", "g.cfg", "--output", "new").status == 2


@pytest.mark.parametrize("command", [["test"], ["parse", "--input", "g.cfg.suite"]])
def test_generated_sentences_are_kept_where_they_are_the_input(earley, command):
    earley("generate", "g.cfg", "--output", "g.cfg.suite")
    assert earley(*command, "g.cfg", "--output", "g.cfg.suite").status == 2
    assert Path("g.cfg.suite").read_text() == "a\n"


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_file_that_a_submission_includes_is_kept(earley, write, jobs):
    others = write("m.cfg", '%include "lex.txt"'), write("o.cfg", "S -> 'b'")
    lexicon = write("lex.txt", "S -> 'a'")
    assert earley("compare", "g.cfg", *others, "--jobs", jobs, "--output", lexicon).status == 2
    assert Path(lexicon).read_text() == "S -> 'a'"


def test_a_repair_is_not_applied_if_its_report_cannot_be_written(earley, write):
    command = "repair", write("h.cfg", "S -> N\nN -> 'a'\n"), "--accept", "b", "--apply", "1"
    assert earley(*command, "--output", write("notes.txt", "*mine")).status == 2
    assert Path("h.cfg").read_text() == "S -> N\nN -> 'a'\n"
    assert earley(*command, "--output", "new.txt").status == 0
