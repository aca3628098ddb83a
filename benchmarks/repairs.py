"""Plants mistakes in sound grammars, and measures `repair` and `compare` on them.

`repair` sees two failing sentences for each mistake, and up to 30 that pass. A repair is right if
it then agrees with the sound grammar on several hundred other sentences. The sound grammar then
answers the first question of `repair`, up to eight times.
"""

import argparse
import re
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
from mistakes import IN_FEATURES, IN_STRUCTURE, KINDS, Planted, Planter, Subject

from earley import Parser, RepairReport, compare, repair
from grammar import Grammar, read_suite
from grammar.files.locating import bundled_grammars

TUNED_ON = {"basque1", "basque2", "feat0", "feat1", "german", "np", "sem2", "spanish2"}
TUNED_ON |= {"english-gaps", "flight", "telescope", "toy"}
"""The costs of the edits of structure were chosen on these grammars."""
MOST_QUESTIONS = 8


class Outcome(NamedTuple):
    kind: str
    right: list[bool]
    is_sure: bool
    is_right_in_the_end: bool
    is_sure_in_the_end: bool
    seconds: float
    is_told_apart: bool
    has_false_witness: bool


def small_grammars() -> list[Path]:
    """Return NLTK's feature grammars, apart from mere lexicons, and the homework's solution."""
    files = [*sorted(corpus("nltk").glob("*.fcfg")), bundled_grammars()["imperative"]]
    return [file for file in files if Grammar.load(file).phrasal_rules]


def further_grammars() -> list[Path]:
    """Return NLTK's grammars without features, some of ours, and those of the benchmarks."""
    plain = [bundled_grammars()[name] for name in ("elephant", "flight", "kaesebrot", "telescope")]
    own = sorted((Path(__file__).parent / "grammars").glob("*.fcfg"))
    return [*sorted(corpus("nltk").glob("*.cfg")), *plain, *own]


def subject_of(file: Path, seed: int) -> Subject:
    cases = read_suite(f"{file}.suite") if Path(f"{file}.suite").exists() else []
    suite = [case.sentence for case in cases if case.readings != 0]
    return Subject(file, Random(f"{seed} {file.name}"), suite)


def planted_in(subject: Subject, kinds: list[list[Planter]], each: int) -> Iterator[Planted]:
    for chosen in kinds:
        found = {}
        for _ in range(2 * each + 2):
            if len(found) < each and (planted := subject.plant(chosen)):
                found[tuple(planted.lines)] = planted
        yield from found.values()


def after_questions(subject: Subject, planted: Planted, report: RepairReport) -> RepairReport:
    suite = list(planted.shown)
    for _ in range(MOST_QUESTIONS):
        for sentence in report.questions[:1]:
            suite.append(sentence if subject.accepts(sentence) else f"*{sentence}")
            report = repair(planted.grammar, suite)
    return report


def measure(subject: Subject, planted: Planted, show_misses: bool, asks: bool) -> Outcome:
    report, seconds = timed(lambda: repair(planted.grammar, planted.shown))
    right = [subject.is_right(planted, each.grammar) for each in report]
    last = after_questions(subject, planted, report) if asks else report
    ends_right = any(right[:1])
    if last is not report:
        ends_right = bool(last) and subject.is_right(planted, last[0].grammar)
    is_sure, ends_sure = (bool(each) and each[0].sure for each in (report, last))
    found = compare(subject.grammar, planted.grammar)
    rival = Parser(planted.grammar, lexicon=False)
    verdicts = [
        (subject.accepts(s), subject.accepts(s, rival)) for s in found.missing + found.extra
    ]
    is_false = verdicts != [(True, False)] * len(found.missing) + [(False, True)] * len(found.extra)
    if show_misses and not (right[:1] == [True] and ends_right and verdicts):
        print(subject.grammar.files[0], planted.kind, right, found, *planted.lines, sep="\n  ")
        print(" ", [case.sentence for case in report.failures], report, sep="\n")
        if last is not report and not ends_right:
            print("After the questions:", last, sep="\n")
    return Outcome(
        planted.kind, right, is_sure, ends_right, ends_sure, seconds, bool(verdicts), is_false
    )


def row(title: str, outcomes: list[Outcome]) -> list[object]:
    def share(number: int) -> str:
        return f"{number / len(outcomes):.0%}"

    times = [outcome.seconds for outcome in outcomes]
    sure = [each.right[0] for each in outcomes if each.is_sure]
    sure_in_the_end = [each.is_right_in_the_end for each in outcomes if each.is_sure_in_the_end]
    return [
        title,
        len(outcomes),
        *(share(sum(any(outcome.right[:top]) for outcome in outcomes)) for top in (1, 3)),
        share(sum(outcome.is_right_in_the_end for outcome in outcomes)),
        *(f"{sum(some)} of {len(some)}" for some in (sure, sure_in_the_end)),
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
    all_parts = ["small", "structure", "several", "german", "marking"]
    options.add_argument("--only", choices=all_parts, action="append")
    options.add_argument("--grammars", default="", help="their names, as a regular expression")
    options.add_argument("--tuned", choices=["yes", "no"], help="only those tuned on, or the rest")
    options.add_argument("--no-questions", action="store_true")
    options.add_argument("--misses", action="store_true", help="print each miss")
    given = options.parse_args()
    parts = given.only or all_parts
    bundled = bundled_grammars()

    def is_chosen(file: Path) -> bool:
        is_tuned = "yes" if file.stem in TUNED_ON else "no"
        return given.tuned in (None, is_tuned) and bool(re.search(given.grammars, file.name))

    small = list(filter(is_chosen, small_grammars()))

    def over(files: list[Path], kinds: list[list[Planter]], each: int) -> list[Outcome]:
        subjects = (subject_of(file, given.seed) for file in files)
        pairs = ((subject, one) for subject in subjects for one in planted_in(subject, kinds, each))
        return [measure(*pair, given.misses, not given.no_questions) for pair in pairs]

    def by_kind(outcomes: list[Outcome]) -> Iterator[list[object]]:
        for kind in (each.__name__ for each in KINDS + IN_STRUCTURE):
            if some := [each for each in outcomes if each.kind == kind]:
                yield row(kind, some)

    def rows() -> Iterator[list[object]]:
        in_features = {kind.__name__ for kind in IN_FEATURES}
        if "small" in parts:
            outcomes = over(small, [[kind] for kind in KINDS], given.each)
            yield row(
                "All in the features", [each for each in outcomes if each.kind in in_features]
            )
            yield from by_kind(outcomes)
        if "structure" in parts:
            files = [*small, *filter(is_chosen, further_grammars())]
            outcomes = over(files, [[kind] for kind in IN_STRUCTURE], given.each)
            yield row("All in the structure", outcomes)
            yield from by_kind(outcomes)
        if "several" in parts:
            for number in (2, 3):
                chance = Random(given.seed)
                kinds = [chance.choices(IN_FEATURES[:7], k=number) for _ in range(given.each)]
                yield row(f"{number} in the features", over(small, kinds, 1))
        if "german" in parts:
            yield row(
                "german", over([bundled["german"]], [[kind] for kind in IN_FEATURES], given.each)
            )

    header = ["Mistake", "Trials", "First is right", "One of three", "After questions"]
    header += ["Sure and right", "The same after questions", "Median", "Slowest"]
    print_table([*header, "Told apart", "False witnesses"], rows())
    if "marking" in parts:
        print(f"\nMarking 60 grammars: {marking_seconds(given.seed):.1f} s")


if __name__ == "__main__":
    main()
