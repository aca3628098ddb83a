"""Measures how often `why` points at the word that was swapped to break a sentence.

Each trial takes an accepted sentence, and swaps one word for another of its category so that the
sentence is rejected. An explanation counts if it names that word, at most three words in all, and
not the whole sentence.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple

from common import corpus, print_table, timed

from earley import Parser
from grammar import Grammar, read_suite
from grammar.files.bundled import bundled_grammars

MOST_WORDS = 3
ALVEY_SHORT = 129


class Trial(NamedTuple):
    length: int
    hits: list[bool]
    seconds: float


def broken(
    grammar: Grammar, sentences: list[str], trials: int, chance: Random
) -> Iterator[tuple[list[str], int]]:
    """Different rejected sentences, each with the position of its swapped word."""
    parser = Parser(grammar, lexicon=False)
    lexicon: dict[str, list[str]] = {}
    for rule in grammar.rules:
        if rule.word:
            lexicon.setdefault(rule.name, []).append(rule.word)
    trees = [tree for sentence in sentences if (tree := next(iter(parser.parse(sentence)), None))]
    seen = set()
    for _ in range(trials * 20 if trees else 0):
        tree = chance.choice(trees)
        words = tree.leaves
        nodes = [node for node in tree.subtrees() if node.rule.is_entry and len(node.leaves) == 1]
        if nodes and len(words) == tree.span[1]:
            node = chance.choice(nodes)
            words[node.span[0]] = chance.choice(lexicon[node.category])
            if tuple(words) not in seen and len(seen) < trials and not parser.parse(words):
                seen.add(tuple(words))
                yield words, node.span[0]


def run(
    file: Path, sentences: list[str], trials: int, seed: int, show_misses: bool
) -> Iterator[Trial]:
    grammar = Grammar.load(file)
    for words, position in broken(grammar, sentences, trials, Random(seed)):
        diagnosis, seconds = timed(lambda: Parser(grammar, lexicon=False).parse(words).why())  # noqa: B023
        most = min(MOST_WORDS, len(words) - 1)
        hits = [position in e.words and len(e.words) <= most for e in diagnosis.explanations]
        if show_misses and not any(hits):
            print(f"missed word {position} in {file.name}: {' '.join(words)}")
        yield Trial(len(words), hits, seconds)


def row(title: str, trials: list[Trial]) -> list[object]:
    times = [trial.seconds for trial in trials]
    rates = [sum(any(trial.hits[:top]) for trial in trials) / len(trials) for top in (3, 1)]
    return [
        title,
        len(trials),
        *(f"{rate:.1%}" for rate in rates),
        f"{median(times):.3f} s",
        f"{max(times):.2f} s",
    ]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--trials", type=int, default=60, help="at most so many for a grammar")
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--misses", action="store_true", help="print each miss")
    given = options.parse_args()
    settings = given.trials, given.seed, given.misses

    def over(files: list[Path]) -> list[Trial]:
        suites = {file: [case.sentence for case in read_suite(f"{file}.suite")] for file in files}
        return [trial for file in files for trial in run(file, suites[file], *settings)]

    def rows() -> Iterator[list[object]]:
        samples = over(sorted(corpus("nltk").glob("*.fcfg")))
        yield row("NLTK's samples", samples)
        yield row("… of four words or more", [t for t in samples if t.length > MOST_WORDS])
        yield row("Bundled", over([f for f in bundled_grammars().values() if f.suffix == ".fcfg"]))
        short = [case.sentence for case in read_suite(corpus("large/alvey_sentences.txt"))][
            :ALVEY_SHORT
        ]
        yield row("Alvey, short sentences", list(run(corpus("large/alvey.fcfg"), short, *settings)))

    print_table(
        ["Grammars", "Trials", "In the first three", "In the first", "Median", "Slowest"], rows()
    )


if __name__ == "__main__":
    main()
