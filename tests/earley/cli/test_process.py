"""What only a real process shows: pipes, encodings and terminals."""

import os
import subprocess
import sys

import pytest

from tests.support.files import ROOT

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
