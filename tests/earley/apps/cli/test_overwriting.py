"""--output replaces earley's own earlier output, and nothing that a user may have written."""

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
    "mine.trees": "(S (NN x))\n",
    "suite.txt": "a\n*b\n",
    "sentences.txt": "b\nb b\n",
    "thesis.tex": "\\documentclass{article}",
    "page.html": "<!DOCTYPE html>\n<style>p {}</style>",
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
def files(write, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    write("g.cfg", "S -> 'a'")
    write("t.mrg", "(S (NN a))")


def change_the_inputs():
    Path("g.cfg").write_text("T -> 'a' | 'c'")
    shutil.copyfile(TINY, "t.mrg")


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_a_users_file_is_kept_whatever_its_name(earley, write, command):
    for name, text in USERS_FILES.items():
        assert earley(*command, "--output", write(name, text)).status == 2
        assert Path(name).read_text() == text


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_link_is_the_file_itself(earley, write, link):
    link(write("other.cfg", "S -> 'x'"), "out.txt")
    assert earley("generate", "g.cfg", "--output", "out.txt").status == 2
    assert Path("other.cfg").read_text() == "S -> 'x'"
    earley("transform", "g.cfg", "cnf", "--output", "cnf.cfg")
    link("cnf.cfg", "same.cfg")
    assert "the input" in earley("transform", "same.cfg", "cnf", "--output", "cnf.cfg").err


@pytest.mark.parametrize(
    ("command", "file"), [*((name, "out") for name in COMMANDS), ("train", "out.pcfg")]
)
def test_a_command_replaces_its_own_output_until_that_is_edited(earley, command, file):
    arguments = [*COMMANDS[command], "--output", file]
    assert earley(*arguments).status == 0
    first = Path(file).read_text()
    change_the_inputs()
    assert earley(*arguments).status == 0
    assert Path(file).read_text() != first
    Path(file).write_text("# mine\n" + first)
    assert earley(*arguments).status == 2
    assert Path(file).read_text() == "# mine\n" + first


@pytest.mark.parametrize(
    "command",
    [
        *(["parse", "g.cfg", "a", "--format", form] for form in ("svg", "html", "latex", "dot")),
        ["compare", "g.cfg", "first.cfg", "--format", "csv"],
        COMMANDS["train"],
    ],
    ids=" ".join,
)
def test_drawings_tables_and_models_are_known_without_the_cache(earley, write, command):
    write("first.cfg", "S -> 'a'")
    earley(*command, "--output", "out")
    first = Path("out").read_bytes()
    shutil.rmtree("cache", ignore_errors=True)
    change_the_inputs()
    assert earley(*command, "--output", "out").status in (0, 1)
    assert Path("out").read_bytes() != first


@pytest.mark.parametrize("text", ["", "a\n"])
def test_a_file_is_written_if_nothing_is_lost(earley, write, text):
    assert earley("generate", "g.cfg", "--output", write("out", text)).status == 0
    assert Path("out").read_text() == "a\n"


def test_only_a_grammar_replaces_a_transformed_grammar(earley):
    earley("transform", "g.cfg", "backbone", "--output", "new.cfg")
    assert earley("generate", "g.cfg", "--output", "new.cfg").status == 2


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
    assert earley(*command, "--output", write("notes.txt", "mine")).status == 2
    assert Path("h.cfg").read_text() == "S -> N\nN -> 'a'\n"
    assert earley(*command, "--output", "new.txt").status == 0
