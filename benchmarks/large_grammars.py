"""Parses and counts the suites of Alvey, ATIS and CommandTalk, beside NLTK.

Each side runs in a new process, so our tables are cold. Loading is timed apart.
"""

import argparse
from collections.abc import Iterator
from typing import NamedTuple

from common import corpus, in_new_process, peak_megabytes, print_table, timed

from earley import Parser
from grammar import Grammar, read_suite

FILES = {"alvey": "alvey.fcfg", "atis": "atis.cfg", "commandtalk": "commandtalk.cfg"}


class Run(NamedTuple):
    load: float
    parse: float
    counts: list[int | float]
    megabytes: float


def ours(name: str, sentences: list[list[str]]) -> Run:
    grammar, load = timed(lambda: Grammar.load(corpus(f"large/{FILES[name]}")))

    def count_all() -> list[int | float]:
        parser = Parser(grammar)
        return [parser.parse(words).count for words in sentences]

    counts, parse = timed(count_all)
    return Run(load, parse, counts, peak_megabytes())


def nltk_run(name: str, sentences: list[list[str]]) -> Run:
    import nltk

    text = corpus(f"large/{FILES[name]}").read_text(encoding="latin-1")
    has_features = FILES[name].endswith(".fcfg")
    reader = nltk.grammar.FeatureGrammar if has_features else nltk.CFG
    grammar, load = timed(lambda: reader.fromstring(text))
    kind = nltk.FeatureChartParser if has_features else nltk.LeftCornerChartParser

    def count_all() -> list[int | float]:
        parser = kind(grammar, max_time=None)
        counts: list[int | float] = []
        for words in sentences:
            try:
                grammar.check_coverage(words)
            except ValueError:
                counts.append(0)
            else:
                counts.append(sum(1 for _ in parser.parse(words)))
        return counts

    counts, parse = timed(count_all)
    return Run(load, parse, counts, peak_megabytes())


def rows(names: list[str], alvey_step: int) -> Iterator[list[str]]:
    for name in names:
        sentences = [
            case.sentence.split() for case in read_suite(corpus(f"large/{name}_sentences.txt"))
        ]
        step = alvey_step if name == "alvey" else 1
        we = in_new_process(ours, name, sentences)
        peer = in_new_process(nltk_run, name, sentences[step // 2 :: step])
        total = peer.parse * len(sentences) / len(peer.counts)
        agreeing = sum(
            a == b for a, b in zip(we.counts[step // 2 :: step], peer.counts, strict=True)
        )
        yield [
            name,
            f"{we.parse:.2f} s",
            f"{total:.1f} s" + " (estimate)" * (step > 1),
            f"{total / we.parse:.0f}",
            f"{we.megabytes:.0f} MB",
            f"{we.load:.2f} s",
            f"{peer.load:.2f} s",
            f"{agreeing} of {len(peer.counts)}",
        ]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--only", choices=FILES, action="append", help="default: all three")
    options.add_argument(
        "--every", type=int, default=10, metavar="N", help="time NLTK on every Nth Alvey sentence"
    )
    given = options.parse_args()
    header = [
        "Suite",
        "earley",
        "NLTK",
        "Ratio",
        "Our memory",
        "Our load",
        "NLTK's load",
        "Same count",
    ]
    print_table(header, rows(given.only or list(FILES), given.every))


if __name__ == "__main__":
    main()
