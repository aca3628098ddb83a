import subprocess
import sys

import pytest

from tests.support.files import ROOT

SENTENCES = (
    "schlaf\nschläft\nder Hunt\nDas Kind liest das Buch.\nlies das das das das das Buch\n" * 8
)


def start(*arguments):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command = [sys.executable, "-m", "earley", *arguments]
    return subprocess.Popen(command, cwd=ROOT, encoding="utf-8", **pipes)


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
        assert (process.wait(timeout=60), process.stderr.read()) == (0, "")
