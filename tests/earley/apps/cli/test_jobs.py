import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.files import ROOT

pytestmark = pytest.mark.usefixtures("quick_start")

SENTENCES = (
    "schlaf\nschläft\nder Hunt\nDas Kind liest das Buch.\nlies das das das das das Buch\n" * 8
)


def start(*arguments, **options):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command = [sys.executable, "-m", "earley", *arguments]
    return subprocess.Popen(command, cwd=ROOT, encoding="utf-8", **pipes, **options)


@pytest.mark.parametrize("form", ["text", "json", "bracket", "html"])
def test_workers_print_just_what_one_process_does(earley, write, form):
    command = ["parse", "imperative", "--input", write("s.txt", SENTENCES), "--format", form]
    command += ["--max-sentence-length", "6"]
    alone = earley(*command)
    assert alone.status == 3
    assert earley(*command, "--jobs", "2") == alone


def test_workers_run_a_suite(earley, write):
    command = ["test", "imperative", write("s.suite", "schlaf\nschläft\n*schlaft"), "--coverage"]
    alone = earley(*command)
    assert "1 passed, 2 failed" in alone.out
    assert earley(*command, "--jobs", "2") == alone


def test_the_lines_before_an_unreadable_one_get_their_answers(earley, write):
    file = write("s.txt", b"schlaf\n" * 9 + b"a\0b\n")
    answer = earley("parse", "imperative", "--count", "--jobs", "2", "--input", file)
    assert (answer.status, len(answer.out.splitlines())) == (2, 9)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_each_answer_comes_before_the_next_sentence_and_a_closed_pipe_ends_quietly(jobs):
    with start("parse", "imperative", "--format", "json", "--jobs", jobs) as process:
        for sentence in ["schlaf", "schlaft", "lies das Buch"]:
            print(sentence, file=process.stdin, flush=True)
            assert sentence in process.stdout.readline()
        process.stdout.close()
        print("schlaf", file=process.stdin, flush=True)
        assert (process.wait(timeout=60), process.stderr.read()) == (141, "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_ctrl_c_ends_the_workers_without_a_traceback(write):
    file = Path(write("s.txt", SENTENCES * 3000)).resolve()
    # `communicate` goes on after the bytes that `readline` has buffered, perhaps within a letter.
    options = {"start_new_session": True, "preexec_fn": hear_ctrl_c, "errors": "replace"}
    with start("parse", "imperative", "--input", file, "--jobs", "2", **options) as process:
        for _ in range(2000):
            process.stdout.readline()
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (130, "")


def hear_ctrl_c():
    """A job in the background of a shell would ignore it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
