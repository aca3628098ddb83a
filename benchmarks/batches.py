"""Whole commands: the start, memory over a long batch, two workers, and runaway grammars."""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from common import ROOT, command_seconds, print_table

from earley import Parser
from grammar import Grammar

EARLEY = [sys.executable, "-m", "earley"]
# NLTK imports these if they are installed, which takes most of its time.
BARE_NLTK = "import sys; sys.modules.update(numpy=None, scipy=None, sklearn=None); import nltk"
TESTED = "%start S\nS -> A[F=?x] B[F=?x]\nB[F=end] -> 'b'\n"
RUNAWAYS = {
    "A feature that grows for ever": (ROOT / "tests/cases/endless-growth.fcfg").read_text(),
    "One that doubles": TESTED + "A[F=[L=?x, R=?y]] -> A[F=?x] A[F=?y]\nA[F=a] -> 'a' |",
    "One that branches": TESTED + "A[F=[L=?x]] -> A[F=?x] | 'a'\nA[F=[R=?x]] -> A[F=?x]",
    "A sequence that grows": TESTED + "A[F=(?x + a)] -> A[F=?x]\nA[F=(a, a)] -> 'a'",
    "A term that grows": TESTED + "A[F=<f(?x)>] -> A[F=?x]\nA[F=<a>] -> 'a'",
    "A term without a normal form": TESTED + "A[F=<?x(?x)>] -> C[F=?x]\nC[F=<\\P.P(P)>] -> 'a'",
}


def run(arguments: list[str], lines: list[str]) -> tuple[int, float, float]:
    """The status, the seconds by the clock, and the peak megabytes, with `lines` as input."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as stream:
        stream.writelines(f"{line}\n" for line in lines)
        stream.seek(0)
        start = time.perf_counter()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = subprocess.Popen([*EARLEY, *arguments], stdin=stream, **quiet)
        _, status, usage = os.wait4(process.pid, 0)
    return os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss / 1e3


def german_sentences(number: int) -> list[str]:
    """All different, and many rejected: the nouns and adjectives are drawn by chance."""
    rules = Grammar.load("german").rules
    nouns, adjectives = (
        sorted({rule.word for rule in rules if rule.name == name and rule.word})
        for name in ("N", "ADJ")
    )
    pick = random.Random(0).choice
    frames = ["die {} {} sieht den {} mit dem {}", "heute gibt der {} {} dem {} ein {}"]
    sentences: dict[str, None] = {}
    while len(sentences) < number:
        sentences[pick(frames).format(pick(adjectives), *(pick(nouns) for _ in range(3)))] = None
    return list(sentences)


def start_rows() -> Iterator[list[str]]:
    commands = {
        "`earley parse imperative schlaf`": [*EARLEY, "parse", "imperative", "schlaf"],
        '`python -c "import nltk"`': [sys.executable, "-c", "import nltk"],
        "The same, without NumPy, SciPy and scikit-learn": [sys.executable, "-c", BARE_NLTK],
    }
    turns = [[command_seconds(each, runs=1)[0] for each in commands.values()] for _ in range(15)]
    for name, times in zip(commands, zip(*turns, strict=True), strict=True):
        yield [name, f"{statistics.median(times):.2f} s"]


def batch_rows() -> Iterator[list[str]]:
    sentences = german_sentences(10_000)
    for number, jobs in [(2_000, 1), (10_000, 1), (10_000, 2)]:
        arguments = ["parse", "german", "--count", "--no-lexicon", "--jobs", str(jobs)]
        _, seconds, megabytes = run(arguments, sentences[:number])
        yield [f"{number:,}, `--jobs {jobs}`", f"{seconds:.1f} s", f"{megabytes:.0f} MB"]
    for jobs in (1, 2):
        parser, start = Parser(Grammar.load("german"), lexicon=False), time.perf_counter()
        sum(result.count for result in parser.parse_many(sentences[:5_000], jobs=jobs))
        yield [f"5,000, `parse_many(jobs={jobs})`", f"{time.perf_counter() - start:.1f} s", ""]


def runaway_rows() -> Iterator[list[str]]:
    for name, text in RUNAWAYS.items():
        with tempfile.TemporaryDirectory() as folder:
            (file := Path(folder, "runaway.fcfg")).write_text(text)
            status, seconds, megabytes = run(["parse", str(file)], ["a b"])
        yield [name, str(status), f"{seconds:.1f} s", f"{megabytes:.0f} MB"]


if __name__ == "__main__":
    print_table(["Command", "Median"], start_rows())
    print()
    print_table(["Runaway grammar", "Status", "Time", "Peak memory"], runaway_rows())
    print()
    print_table(["German sentences", "Time", "Peak memory"], batch_rows())
