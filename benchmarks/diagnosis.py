"""Measures how well `why` explains a sentence that was broken on purpose, or by a learner.

swaps     One word gives way to another of its category. An explanation counts if it names that
          word, at most three words in all, and not the whole sentence. A correction counts if it
          replaces that word.
edits     One word is moved, dropped or added. Any correction that parses counts.
learners  The mistakes of `learners.tsv`. Only a teacher's correction counts.
"""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random
from statistics import mean
from typing import NamedTuple

from common import corpus, print_table, timed

from earley import Diagnosis, Parser
from grammar import Grammar, read_suite
from grammar.files.locating import bundled_grammars

MOST_WORDS = 3  # an explanation that names more does not count
ATTEMPTS = 20  # for each trial, since many changes leave a sentence that parses
ALVEY_LENGTHS = range(5, 16)


class Trial(NamedTuple):
    sentence: str
    is_named: list[bool]
    is_corrected: list[bool]
    seconds: float


def swapped(
    grammar: Grammar, sentences: list[str], trials: int, chance: Random
) -> Iterator[tuple[list[str], int]]:
    """Different rejected sentences, each with the position of its swapped word."""
    parser = Parser(grammar, lexicon=False)
    lexicon: dict[str, list[str]] = {}
    for rule in grammar.rules:
        if rule.word:
            lexicon.setdefault(rule.name, []).append(rule.word)
    trees = [tree for sentence in sentences if (tree := next(iter(parser.parse(sentence)), None))]
    if not trees:
        return
    seen = set()
    for _ in range(trials * ATTEMPTS):
        tree = chance.choice(trees)
        words = tree.leaves
        nodes = [node for node in tree.subtrees() if node.rule.is_entry and len(node.leaves) == 1]
        if nodes and len(words) == tree.span[1]:
            node = chance.choice(nodes)
            words[node.span[0]] = chance.choice(lexicon[node.category])
            if tuple(words) not in seen and len(seen) < trials and not parser.parse(words):
                seen.add(tuple(words))
                yield words, node.span[0]


def edited(
    grammar: Grammar, sentences: list[str], trials: int, chance: Random
) -> Iterator[list[str]]:
    """Different rejected sentences, each with one word moved, dropped or added."""
    parser = Parser(grammar, lexicon=False)
    good = [result.tokens for result in map(parser.parse, sentences) if result]
    if not good:
        return
    seen = set()
    for _ in range(trials * ATTEMPTS):
        words = list(chance.choice(good))
        kind = chance.choice(["move", "drop", "add"])
        if words and len(seen) < trials:
            at = chance.randrange(len(words))
            word = chance.choice(sorted(grammar.words)) if kind == "add" else words.pop(at)
            if kind != "drop":
                words.insert(chance.randint(0, len(words)), word)
            result = parser.parse(" ".join(words))
            if words and not (result or result.unknown_words or tuple(words) in seen):
                seen.add(tuple(words))
                yield words


def why(grammar: Grammar, sentence: str | list[str]) -> tuple[Diagnosis, float]:
    return timed(lambda: Parser(grammar, lexicon=False).parse(sentence).why())


def swap_trials(grammar: Grammar, sentences: list[str], number: int, seed: int) -> Iterator[Trial]:
    for words, at in swapped(grammar, sentences, number, Random(seed)):
        diagnosis, seconds = why(grammar, words)
        most = min(MOST_WORDS, len(words) - 1)
        is_named = [at in e.words and len(e.words) <= most for e in diagnosis.explanations]
        is_corrected = [
            each.kind == "replace" and each.changes[0].span[0] == at
            for each in diagnosis.corrections
        ]
        yield Trial(" ".join(words), is_named, is_corrected, seconds)


def edit_trials(grammar: Grammar, sentences: list[str], number: int, seed: int) -> Iterator[Trial]:
    parser = Parser(grammar, lexicon=False)
    for sentence in map(" ".join, edited(grammar, sentences, number, Random(seed))):
        diagnosis, seconds = why(grammar, sentence)
        parses = [bool(parser.parse(" ".join(each.tokens))) for each in diagnosis.corrections]
        yield Trial(sentence, [], parses, seconds)


def learner_trials() -> Iterator[Trial]:
    grammar = Grammar.load("german")
    parser = Parser(grammar, lexicon=False)
    for line in Path(__file__).with_name("learners.tsv").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            _, mistake, *right = line.split("\t")
            wanted = [" ".join(parser.parse(each).tokens).lower() for each in right]
            diagnosis, seconds = why(grammar, mistake)
            found = [" ".join(each.tokens).lower() for each in diagnosis.corrections]
            yield Trial(mistake, [], [each in wanted for each in found], seconds)


def row(title: str, trials: list[Trial], show_misses: bool) -> list[object]:
    def share(hits: Iterable[bool]) -> str:
        return f"{sum(hits) / len(trials):.1%}"

    for trial in trials:
        if show_misses and not any(trial.is_named + trial.is_corrected):
            print("missed:", trial.sentence)
    times = [trial.seconds for trial in trials]
    return [
        title,
        len(trials),
        share(any(trial.is_named) for trial in trials),
        share(any(trial.is_corrected[:1]) for trial in trials),
        share(any(trial.is_corrected) for trial in trials),
        share(any(trial.is_named + trial.is_corrected) for trial in trials),
        f"{mean(times):.2f} s",
        f"{max(times):.2f} s",
    ]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--trials", type=int, default=60, help="at most so many for a grammar")
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--only", choices=["swaps", "edits", "learners"], action="append")
    options.add_argument("--misses", action="store_true", help="print each miss")
    given = options.parse_args()
    parts = given.only or ["swaps", "edits", "learners"]

    def with_suites(files: Iterable[Path]) -> list[tuple[Grammar, list[str]]]:
        return [(Grammar.load(f), [c.sentence for c in read_suite(f"{f}.suite")]) for f in files]

    alvey = (case.sentence for case in read_suite(corpus("large/alvey_sentences.txt")))
    medium = [sentence for sentence in alvey if len(sentence.split()) in ALVEY_LENGTHS]
    groups = {
        "NLTK's samples": with_suites(sorted(corpus("nltk").glob("*.fcfg"))),
        "bundled": with_suites(f for f in bundled_grammars().values() if f.suffix == ".fcfg"),
        "Alvey, 5 to 15 words": [(Grammar.load(corpus("large/alvey.fcfg")), medium)],
    }

    def rows() -> Iterator[list[object]]:
        for part, trials_of in (("swaps", swap_trials), ("edits", edit_trials)):
            if part not in parts:
                continue
            for name, group in groups.items():
                trials = [t for each in group for t in trials_of(*each, given.trials, given.seed)]
                yield row(f"{part}: {name}", trials, given.misses)
        if "learners" in parts:
            yield row("learners", list(learner_trials()), given.misses)

    header = ["Test", "Trials", "Named by one of three", "Corrected first", "By one of three"]
    print_table([*header, "Named or corrected", "Mean", "Slowest"], rows())


if __name__ == "__main__":
    main()
