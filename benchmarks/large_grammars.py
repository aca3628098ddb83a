"""Parses and counts the suites of Alvey, ATIS and CommandTalk, beside NLTK.

Each run is a new process, so our tables are cold. Loading is timed apart. Our figures and the
loads are medians of five runs. On ATIS, lark is a second peer.
"""

import argparse
from collections.abc import Callable, Iterator
from contextlib import suppress
from statistics import median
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


def lark_seconds(sentences: list[list[str]]) -> float:
    """It only builds its forest, and counts nothing."""
    from lark import Lark, Token, UnexpectedInput
    from lark.lexer import Lexer

    grammar = Grammar.load(corpus(f"large/{FILES['atis']}"))
    terminals = {word: f"T{number}" for number, word in enumerate(grammar.words)}
    names = {name: f"n{number}" for number, name in enumerate(grammar.by_mother)}
    lines = [f"%declare {' '.join(terminals.values())}"]
    for name, indices in grammar.by_mother.items():
        bodies = dict.fromkeys(grammar.rules[index].body for index in indices)
        spelt = (" ".join(names.get(s) or terminals[s.text] for s in body) for body in bodies)
        lines.append(f"{names[name]}: {' | '.join(spelt)}")

    class Words(Lexer):
        def __init__(self, _: object) -> None:
            pass

        def lex(self, text: str) -> Iterator[Token]:
            return (Token(terminals[word], word) for word in text.split())

    start = names[grammar.start_name]
    parser = Lark("\n".join(lines), start=start, parser="earley", lexer=Words, ambiguity="forest")

    def parse_all() -> None:
        for words in sentences:
            with suppress(UnexpectedInput):
                if terminals.keys() >= set(words):
                    parser.parse(" ".join(words))

    return timed(parse_all)[1]


def median_run(side: Callable[..., Run], name: str, sentences: list[list[str]]) -> Run:
    loads, parses, counts, megabytes = zip(
        *(in_new_process(side, name, sentences) for _ in range(5)), strict=True
    )
    return Run(median(loads), median(parses), counts[0], max(megabytes))


def rows(names: list[str], every: int) -> Iterator[list[str]]:
    for name in names:
        sentences = [
            case.sentence.split() for case in read_suite(corpus(f"large/{name}_sentences.txt"))
        ]
        step = every if name == "alvey" else 1
        we = median_run(ours, name, sentences)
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
            f"{median_run(nltk_run, name, []).load:.2f} s",
            f"{agreeing} of {len(peer.counts)}",
        ]
        if name == "atis":
            sample = sentences[every // 2 :: every]
            seconds = in_new_process(lark_seconds, sample) * len(sentences) / len(sample)
            yield [
                "atis, beside lark",
                f"{we.parse:.2f} s",
                f"{seconds:.0f} s" + " (estimate)" * (every > 1),
                f"{seconds / we.parse:.0f}",
                *[""] * 4,
            ]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--only", choices=FILES, action="append", help="default: all three")
    options.add_argument(
        "--every",
        type=int,
        default=10,
        metavar="N",
        help="time NLTK on Alvey, and lark, on every Nth sentence",
    )
    given = options.parse_args()
    header = [
        "Suite",
        "earley",
        "Peer",
        "Ratio",
        "Our memory",
        "Our load",
        "NLTK's load",
        "Same count",
    ]
    print_table(header, rows(given.only or list(FILES), given.every))


if __name__ == "__main__":
    main()
