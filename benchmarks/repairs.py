"""Plants mistakes in sound grammars, and measures `repair` and `compare` on them.

`repair` sees two failing sentences for each mistake, and up to 30 that pass. A repair is right if
it then agrees with the sound grammar on several hundred other sentences.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple

from common import corpus, print_table, timed
from mistakes import IN_FEATURES, KINDS, Planted, Planter, Subject

from earley import Parser, compare, repair
from grammar import Grammar, read_suite
from grammar.files.locating import bundled_grammars


class Outcome(NamedTuple):
    kind: str
    right: list[bool]
    seconds: float
    is_told_apart: bool
    has_false_witness: bool


def small_grammars() -> list[Path]:
    """Return NLTK's feature grammars, apart from mere lexicons, and the homework's solution."""
    files = [*sorted(corpus("nltk").glob("*.fcfg")), bundled_grammars()["imperative"]]
    return [file for file in files if Grammar.load(file).phrasal_rules]


def subject_of(file: Path, seed: int) -> Subject:
    suite = [case.sentence for case in read_suite(f"{file}.suite") if case.readings != 0]
    return Subject(file, Random(f"{seed} {file.name}"), suite)


def planted_in(subject: Subject, kinds: list[list[Planter]], each: int) -> Iterator[Planted]:
    for chosen in kinds:
        found = {}
        for _ in range(2 * each + 2):
            if len(found) < each and (planted := subject.plant(chosen)):
                found[tuple(planted.lines)] = planted
        yield from found.values()


def measure(subject: Subject, planted: Planted, show_misses: bool) -> Outcome:
    report, seconds = timed(lambda: repair(planted.grammar, planted.shown))
    right = [subject.is_right(planted, each.grammar) for each in report]
    found = compare(subject.grammar, planted.grammar)
    rival = Parser(planted.grammar, lexicon=False)
    verdicts = [
        (subject.accepts(s), subject.accepts(s, rival)) for s in found.missing + found.extra
    ]
    is_false = verdicts != [(True, False)] * len(found.missing) + [(False, True)] * len(found.extra)
    if show_misses and not (right[:1] == [True] and verdicts):
        print(subject.grammar.files[0], planted.kind, right, found, *planted.lines, sep="\n  ")
        print(" ", [case.sentence for case in report.failures], report, sep="\n")
    return Outcome(planted.kind, right, seconds, bool(verdicts), is_false)


def row(title: str, outcomes: list[Outcome]) -> list[object]:
    def share(number: int) -> str:
        return f"{number / len(outcomes):.0%}"

    times = [outcome.seconds for outcome in outcomes]
    return [
        title,
        len(outcomes),
        *(share(sum(any(outcome.right[:top]) for outcome in outcomes)) for top in (1, 3)),
        f"{median(times):.2f} s",
        f"{max(times):.1f} s",
        f"{sum(outcome.is_told_apart for outcome in outcomes)}",
        sum(outcome.has_false_witness for outcome in outcomes),
    ]


def marking_seconds(seed: int) -> float:
    """Time one command that marks 60 versions of the homework, of which 15 are right."""
    file = bundled_grammars()["imperative"]
    subject = subject_of(file, seed)
    wrong = planted_in(subject, [[kind] for kind in KINDS] * 3, 3)
    texts = [planted.grammar.texts[str(file)] for planted in islice(wrong, 45)]
    texts += [file.read_text(encoding="utf-8").replace("MOOD", f"M{n}") for n in range(15)]
    with tempfile.TemporaryDirectory() as folder:
        for number, text in enumerate(texts):
            Path(folder, f"{number}.fcfg").write_text(text, encoding="utf-8")
        command = ["compare", "imperative", folder, "--suite", f"{file}.suite", "--format", "csv"]
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-m", "earley", *command], capture_output=True)
        assert len(done.stdout.splitlines()) == 61
        return time.perf_counter() - start


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--each", type=int, default=3, help="mistakes of a kind in a grammar")
    options.add_argument("--seed", type=int, default=1)
    options.add_argument(
        "--only", choices=["small", "several", "german", "marking"], action="append"
    )
    options.add_argument("--misses", action="store_true", help="print each miss")
    given = options.parse_args()
    parts = given.only or ["small", "several", "german", "marking"]
    bundled = bundled_grammars()
    small = small_grammars()

    def over(files: list[Path], kinds: list[list[Planter]], each: int) -> list[Outcome]:
        subjects = (subject_of(file, given.seed) for file in files)
        return [measure(s, p, given.misses) for s in subjects for p in planted_in(s, kinds, each)]

    def rows() -> Iterator[list[object]]:
        in_features = {kind.__name__ for kind in IN_FEATURES}
        if "small" in parts:
            outcomes = over(small, [[kind] for kind in KINDS], given.each)
            yield row(
                "All in the features", [each for each in outcomes if each.kind in in_features]
            )
            for kind in KINDS:
                yield row(kind.__name__, [each for each in outcomes if each.kind == kind.__name__])
        if "several" in parts:
            for number in (2, 3):
                chance = Random(given.seed)
                kinds = [chance.choices(IN_FEATURES[:7], k=number) for _ in range(given.each)]
                yield row(f"{number} in the features", over(small, kinds, 1))
        if "german" in parts:
            yield row(
                "german", over([bundled["german"]], [[kind] for kind in IN_FEATURES], given.each)
            )

    header = ["Mistake", "Trials", "First is right", "One of three", "Median", "Slowest"]
    print_table([*header, "Told apart", "False witnesses"], rows())
    if "marking" in parts:
        print(f"\nMarking 60 grammars: {marking_seconds(given.seed):.1f} s")


if __name__ == "__main__":
    main()
