"""Parses and counts the suites of Alvey, ATIS and CommandTalk, beside NLTK.

The two sides take turns for five rounds, so both meet the same load of the machine. Each turn is a
new process, so our tables are cold. Loading is timed apart. On ATIS, lark is a second peer.

NLTK needs too long for all of Alvey in each round, so it takes other sentences each time. We always
parse the whole suite, and a ratio compares the times of the same sentences.
"""

import argparse
from collections.abc import Iterator
from contextlib import suppress
from statistics import median
from typing import NamedTuple

from common import corpus, in_new_process, peak_megabytes, print_table, timed

from earley import Parser
from grammar import Grammar, read_suite

FILES = {"alvey": "alvey.fcfg", "atis": "atis.cfg", "commandtalk": "commandtalk.cfg"}
ROUNDS = 5


class Run(NamedTuple):
    load: float
    seconds: tuple[float, ...]
    counts: tuple[int | float, ...]
    megabytes: float


def ours(name: str, sentences: list[list[str]]) -> Run:
    grammar, load = timed(lambda: Grammar.load(corpus(f"large/{FILES[name]}")))
    parser, setting_up = timed(lambda: Parser(grammar))
    counts, seconds = zip(
        *(timed(lambda w=w: parser.parse(w).count) for w in sentences), strict=True
    )
    share = setting_up / len(sentences)
    return Run(load, tuple(each + share for each in seconds), counts, peak_megabytes())


def nltk_run(name: str, sentences: list[list[str]]) -> Run:
    import nltk

    text = corpus(f"large/{FILES[name]}").read_text(encoding="latin-1")
    has_features = FILES[name].endswith(".fcfg")
    reader = nltk.grammar.FeatureGrammar if has_features else nltk.CFG
    grammar, load = timed(lambda: reader.fromstring(text))
    kind = nltk.FeatureChartParser if has_features else nltk.LeftCornerChartParser
    parser, setting_up = timed(lambda: kind(grammar, max_time=None))

    def count(words: list[str]) -> int:
        try:
            grammar.check_coverage(words)
        except ValueError:
            return 0
        return sum(1 for _ in parser.parse(words))

    counts, seconds = zip(*(timed(lambda w=w: count(w)) for w in sentences), strict=True)
    share = setting_up / len(sentences)
    return Run(load, tuple(each + share for each in seconds), counts, peak_megabytes())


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


def rows(name: str, every: int) -> Iterator[list[str]]:
    sentences = [
        case.sentence.split() for case in read_suite(corpus(f"large/{name}_sentences.txt"))
    ]
    step = every if name == "alvey" else 1
    our_runs, peer_runs, our_times, peer_times = [], [], [], []
    agreeing = compared = 0
    for number in range(ROUNDS):
        part = slice(number * step // ROUNDS, None, step)
        we = in_new_process(ours, name, sentences)
        peer = in_new_process(nltk_run, name, sentences[part])
        our_runs.append(we)
        peer_runs.append(peer)
        our_times.append(sum(we.seconds[part]))
        peer_times.append(sum(peer.seconds))
        agreeing += sum(a == b for a, b in zip(we.counts[part], peer.counts, strict=True))
        compared += len(peer.counts)
    ratios = [theirs / own for theirs, own in zip(peer_times, our_times, strict=True)]
    whole_suite = median(sum(run.seconds) for run in our_runs)
    yield [
        name,
        f"{whole_suite:.2f} s",
        f"{sum(peer_times) / sum(our_times):.0f}",
        f"{min(ratios):.0f} to {max(ratios):.0f}",
        f"{max(run.megabytes for run in our_runs):.0f} MB",
        f"{median(run.load for run in our_runs):.2f} s",
        f"{median(run.load for run in peer_runs):.2f} s",
        f"{agreeing} of {compared}",
    ]
    if name == "atis":
        part = slice(every // 2, None, every)
        ratio = in_new_process(lark_seconds, sentences[part]) / sum(we.seconds[part])
        yield ["atis, beside lark", "", f"{ratio:.0f}", "", "", "", "", ""]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--only", choices=FILES, action="append", help="default: all three")
    options.add_argument(
        "--every",
        type=int,
        default=25,
        metavar="N",
        help="NLTK on Alvey, and lark, take every Nth sentence; with 5, NLTK takes them all",
    )
    given = options.parse_args()
    header = [
        "Suite",
        "earley",
        "Ratio",
        "By round",
        "Our memory",
        "Our load",
        "NLTK's load",
        "Same count",
    ]
    print_table(header, (row for name in given.only or FILES for row in rows(name, given.every)))


if __name__ == "__main__":
    main()
