"""What only a real process shows: pipes, encodings and terminals."""

import os
import select
import subprocess
import sys

import pytest

from tests.support.files import ROOT

pytestmark = pytest.mark.usefixtures("quick_start")

COMMAND = [sys.executable, "-m", "earley"]


def run(*arguments, stdin=b"", **environment):
    env = {**os.environ, **environment}
    return subprocess.run(
        [*COMMAND, *arguments], input=stdin, env=env, cwd=ROOT, capture_output=True
    )


def test_a_pipe_is_read():
    process = run(
        "parse", "imperative", "--count", stdin="schlaf\nschläft\n".encode(), PYTHONUTF8="1"
    )
    assert (process.returncode, process.stdout.decode().split()) == (
        1,
        ["1:", "schlaf", "0:", "schläft"],
    )


def test_an_ascii_terminal_gets_an_ascii_drawing():
    process = run("parse", "imperative", "der Hund schläft", PYTHONIOENCODING="ascii")
    assert process.returncode == 0
    assert "`- VP" in process.stdout.decode("ascii")


def test_no_color_wins():
    assert (
        b"\x1b["
        in run("parse", "imperative", "schlaf", FORCE_COLOR="1", NO_COLOR="", TERM="xterm").stdout
    )
    assert (
        b"\x1b[" not in run("parse", "imperative", "schlaf", FORCE_COLOR="1", NO_COLOR="1").stdout
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_the_prompt_picks_up_changes_to_the_grammar(tmp_path):
    import pty

    grammar = tmp_path / "g.cfg"
    grammar.write_text("S -> 'a'")
    keyboard, terminal = pty.openpty()
    arguments = [*COMMAND, "parse", grammar, "--count"]
    with subprocess.Popen(arguments, stdin=terminal, stdout=subprocess.PIPE, cwd=ROOT) as process:
        os.write(keyboard, b"b\n")
        before = process.stdout.readline()
        grammar.write_text("S -> 'a' | 'b'")
        os.write(keyboard, b"b\n\x04")
        after = process.stdout.read()
    os.close(keyboard), os.close(terminal)
    assert b"0: b" in before
    assert b"1: b" in after


@pytest.mark.parametrize(
    "command",
    [
        ["transform", "cnf"],
        ["generate"],
        ["parse", "łódź", "--count"],
        ["parse", "łódź", "--format", "bracket"],
    ],
    ids=" ".join,
)
def test_data_goes_to_a_pipe_as_utf8(tmp_path, command):
    file = tmp_path / "g.cfg"
    file.write_text("S -> 'łódź'", encoding="utf-8")
    process = run(command[0], file, *command[1:], PYTHONIOENCODING="cp1252")
    assert "łódź" in process.stdout.decode("utf-8")


def test_a_transformed_grammar_can_go_to_a_file(earley, write):
    file = write("g.cfg", "S -> 'a' 'b' 'c'")
    assert earley("transform", file, "cnf", "--output", "new.cfg").out == ""
    assert earley("parse", "new.cfg", "a b c").status == 0
    assert earley("generate", file, "--output", file).status == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("word", "answers"), [("a", 0), ("quit", 2)])
def test_quit_ends_the_prompt_unless_it_is_a_word(tmp_path, word, answers):
    import pty

    grammar = tmp_path / "g.cfg"
    grammar.write_text(f"S -> '{word}'")
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"quit\nquit\n\x04")
    arguments = [*COMMAND, "parse", grammar, "--count"]
    process = subprocess.run(arguments, stdin=terminal, capture_output=True, cwd=ROOT, timeout=60)
    assert (process.returncode, process.stdout.count(b": quit")) == (0, answers)


def test_tab_completes_a_word_at_the_prompt(tmp_path):
    pytest.importorskip("readline")
    pty = pytest.importorskip("pty")
    grammar = tmp_path / "g.cfg"
    grammar.write_text("S -> 'owls' 'hoot'")
    keyboard, terminal = pty.openpty()
    arguments = [*COMMAND, "parse", grammar, "--count"]

    def shown_up_to(text):
        shown = b""
        while text not in shown and select.select([keyboard], [], [], 30)[0]:
            shown += os.read(keyboard, 1000)
        return shown

    with subprocess.Popen(arguments, stdin=terminal, stdout=terminal, cwd=ROOT) as process:
        shown_up_to(b"> ")
        os.write(keyboard, b"ow\th\t\n")
        shown = shown_up_to(b"> ")
        process.terminate()
    os.close(keyboard), os.close(terminal)
    assert b"1: owls hoot" in shown


@pytest.mark.skipif(sys.platform == "win32", reason="a closed pipe is another error there")
@pytest.mark.parametrize(
    ("command", "status"),
    [(["test"], 141), (["parse", "b"], 141), (["trace", "b"], 141), (["generate"], 0)],
)
def test_a_closed_pipe_is_no_success_where_there_is_a_verdict(write, command, status):
    grammar = os.path.abspath(write("g.cfg", "S -> 'a'"))
    write("g.cfg.suite", "b")
    reader, writer = os.pipe()
    os.close(reader)
    process = subprocess.run([*COMMAND, command[0], grammar, *command[1:]], stdout=writer, cwd=ROOT)
    os.close(writer)
    assert process.returncode == status
