"""Kalt's table of greedy parsers, with our figures beside his, and a PCFG.

Trains on files 1 to 159 of the Penn Treebank sample, and scores on 180 to 199 with gold tags.
Settings are tuned with --tune, which scores on 160 to 179.
"""

import argparse
from collections.abc import Iterator

from common import corpus, print_table, timed

from earley.treebank import evaluate, read_treebank, train

# Coverage, and precision up to 100 and up to 40 words, in Kalt (2004), as the lecture gives them.
KALT = {
    ("shift-reduce", "l"): (99.8, 75.8, 77.0),
    ("shift-reduce", "r2"): (94.9, 77.2, 78.2),
    ("shift-reduce", "r1"): (90.8, 77.3, 78.3),
    ("left-corner", "l"): (95.6, 71.9, 72.8),
    ("left-corner", "r2"): (99.9, 74.0, 75.0),
    ("left-corner", "r1"): (96.2, 74.3, 75.4),
    ("top-down", "l"): (31.0, 57.1, 58.3),
    ("top-down", "r2"): (42.3, 61.6, 62.6),
    ("top-down", "r1"): (72.0, 66.8, 68.2),
    ("top-down", "r0"): (98.4, 72.1, 73.2),
}
PARTS = ["linear", "tree", "pcfg"]
HEADER = ["Parser", "Coverage", "P ≤ 100", "P ≤ 40", "Recall", "F1", "Words/s", "Training"]
HEADER += ["Kalt: coverage", "P ≤ 100", "P ≤ 40"]


def rows(parts: list[str], tune: bool) -> Iterator[list[object]]:
    def trees(first: int, last: int) -> list:
        return read_treebank(*(corpus(f"treebank/wsj_{n:04}.mrg") for n in range(first, last + 1)))

    training, test = trees(1, 159), trees(160, 179) if tune else trees(180, 199)

    def row(**options: str) -> list[object]:
        model, seconds = timed(lambda: train(training, **options))
        got = evaluate(model, test)
        scores = got.coverage, got.precision, got.up_to_40.precision, got.recall, got.f1
        costs = f"{got.words_per_second:,.0f}", f"{seconds:.0f} s"
        return [" ".join(options.values()), *(f"{score:.1f}" for score in scores), *costs]

    for part in parts:
        if part == "pcfg":
            yield [*row(strategy=part), "", "", ""]
            continue
        for (strategy, binarization), his in KALT.items():
            yield [*row(strategy=strategy, binarization=binarization, classifier=part), *his]


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--only", choices=PARTS, action="append", help="default: all three")
    arguments.add_argument("--tune", action="store_true")
    given = arguments.parse_args()
    print_table(HEADER, rows(given.only or PARTS, given.tune))
    print("\nKalt's data differ from these, so the rows are not a like-for-like comparison.")
