"""The best parse under a treebank PCFG, within the default limits, beside the way over the forest.

Learns from files 1 to 159 of the Penn Treebank sample, and parses 180 to 199. Each row runs in a
new process. The time is CPU time, without loading. With --forest, every Nth sentence is also parsed
by ranking its whole forest, at ten times the chart limit, and the two probabilities must be equal.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import corpus, in_new_process, peak_megabytes, print_table, timed

from earley import LimitError, Limits, Parser
from earley.parsing.viterbi import search
from earley.treebank import Model, induce_pcfg, read_treebank
from earley.treebank.pcfg import pcfg_data
from earley.treebank.skeletons import Tagged, tagged_words
from grammar import Grammar

LONG, LONGEST = 40, 4
MODEL, GRAMMAR = "tags.model", "words.pcfg"
GIVEN = {MODEL: "Model, tags given", GRAMMAR: "`.pcfg`, plain words"}
HEADER = ["Parser", "Sentences", "Tokens", "Refused", "Words/s", "Slowest", "Peak memory"]


def prepare(folder: Path) -> tuple[list[Tagged], list[Tagged]]:
    """Write the grammar and a model without a tagger. Return the training and test sentences."""
    training, test = (
        read_treebank(*(corpus(f"treebank/wsj_{n:04}.mrg") for n in numbers))
        for numbers in (range(1, 160), range(180, 200))
    )
    sentences = list(map(tagged_words, training))
    tags = sorted({tag for sentence in sentences for _, tag in sentence})
    Model({"strategy": "pcfg", "tags": tags, "rules": pcfg_data(training)}).save(folder / MODEL)
    (folder / GRAMMAR).write_text(str(induce_pcfg(training, unseen_words=True)), encoding="utf-8")
    return sentences, list(map(tagged_words, test))


def measure(file: Path, sentences: list[Tagged], by_forest: bool) -> tuple[list, list]:
    """Return the figures of a row, and the log probability of each best tree."""
    limits = Limits(max_chart_size=50_000_000) if by_forest else Limits()
    if by_forest:
        search.LONGEST_SENTENCE = 0
    loaded = Model.load(file) if file.name == MODEL else Parser(Grammar.load(file), limits=limits)

    def best(sentence: Tagged) -> float | str | None:
        try:
            if isinstance(loaded, Model):
                tree = loaded.parse(sentence, limits=limits)
            else:
                tree = next(iter(loaded.parse([word for word, _ in sentence])), None)
        except LimitError:
            return "refused"
        return tree.log_probability if tree else None

    found, seconds = zip(*(timed(lambda s=s: best(s)) for s in sentences), strict=True)
    lengths = list(map(len, sentences))
    figures = [
        " to ".join(map(str, sorted({min(lengths), max(lengths)}))),
        found.count("refused"),
        "" if "refused" in found else f"{sum(lengths) / sum(seconds):,.0f}",
        f"{max(seconds):.2f} s",
        f"{peak_megabytes():.0f} MB",
    ]
    return figures, list(found)


def rows(folder: Path, every: int | None) -> Iterator[list]:
    training, test = in_new_process(prepare, folder)
    *longest, record = sorted(training, key=len)[-LONGEST - 1 :]
    long = [sentence for sentence in test if len(sentence) > LONG]
    for name, given in GIVEN.items():
        parts = [("All", test), ("The longest", long)]
        if name == MODEL:
            parts += [
                ("From the training files, the next longest", longest),
                ("… longest", [record]),
            ]
        for title, sentences in parts:
            figures, _ = in_new_process(measure, folder / name, sentences, False)
            yield [given, f"{title}: {len(sentences)}", *figures]
        if every:
            some, probabilities = test[::every], []
            for by_forest in (False, True):
                figures, found = in_new_process(measure, folder / name, some, by_forest)
                probabilities.append(found)
                way = "… by the forest" if by_forest else given
                yield [way, f"One in {every}: {len(some)}", *figures]
            assert probabilities[0] == probabilities[1], "the forest has another best probability"


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--forest", type=int, metavar="N")
    with tempfile.TemporaryDirectory() as temporary:
        print_table(HEADER, rows(Path(temporary), arguments.parse_args().forest))
