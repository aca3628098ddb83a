"""Learnt parsers on sentences without tags: the tagger, the default model, and a `.pcfg`.

Trains on files 1 to 159 of the Penn Treebank sample, and scores on 180 to 199; with --tune, on 160
to 179. The words come as the treebank has cut them.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterator

from common import corpus, print_table, timed

from earley import Parser, Tree
from earley.treebank import Model, evaluate, induce_pcfg, read_treebank, train
from earley.treebank.scoring import brackets
from earley.treebank.skeletons import tagged_words

PARTS = ["model", "pcfg"]


def trees(first: int, last: int) -> list[Tree]:
    return read_treebank(*(corpus(f"treebank/wsj_{n:04}.mrg") for n in range(first, last + 1)))


def most_frequent_tag(training: list[Tree], test: list[Tree]) -> list[str]:
    """The baseline's accuracy. An unseen word gets the commonest tag of the words with one use."""
    uses = defaultdict(Counter)
    for tree in training:
        for word, tag in tagged_words(tree):
            uses[word][tag] += 1
    rare = sum((tags for tags in uses.values() if tags.total() == 1), Counter())
    pairs = [pair for tree in test for pair in tagged_words(tree)]
    unseen = [(word, tag) for word, tag in pairs if word not in uses]
    return [
        f"{100 * sum(uses.get(w, rare).most_common(1)[0][0] == t for w, t in some) / len(some):.1f}"
        for some in (pairs, unseen)
    ]


def model_rows(name: str, model: Model, test: list[Tree]) -> Iterator[list]:
    got = evaluate(model, test)
    for tags, scores in (("gold", got), ("predicted", got.predicted_tags)):
        figures = f"{scores.coverage:.1f}", f"{scores.f1:.1f}", f"{scores.words_per_second:,.0f}"
        yield [name, tags, scores.sentences, *figures]


def grammar_row(training: list[Tree], test: list[Tree], unseen_words: bool) -> list:
    parser = Parser(induce_pcfg(training, unseen_words=unseen_words))
    sentences = [[word for word, _ in tagged_words(tree)] for tree in test]
    best, seconds = timed(lambda: [next(iter(parser.parse(words)), None) for words in sentences])
    pairs = [(brackets(b, gold), brackets(gold)) for b, gold in zip(best, test, strict=True) if b]
    matched = sum((ours & theirs).total() for ours, theirs in pairs)
    f1 = 200 * matched / sum(ours.total() + theirs.total() for ours, theirs in pairs)
    return [
        "`.pcfg`" if unseen_words else "`.pcfg`, seen words only",
        "its own",
        len(test),
        f"{100 * len(pairs) / len(test):.1f}",
        f"{f1:.1f}",
        f"{sum(map(len, sentences)) / seconds:,.0f}",
    ]


def rows(parts: list[str], training: list[Tree], test: list[Tree], pcfg: Model) -> Iterator[list]:
    if "pcfg" in parts:
        yield from model_rows("PCFG model", pcfg, test)
        yield grammar_row(training, test, unseen_words=True)
        yield grammar_row(training, test, unseen_words=False)
    if "model" in parts:
        yield from model_rows("Default model", train(training), test)


def print_tagger(model: Model, training: list[Tree], test: list[Tree]) -> None:
    pairs = [
        (word in model.words, guess == tag)
        for sentence in map(tagged_words, test)
        for (word, tag), (_, guess) in zip(
            sentence, model.tag([(word, None) for word, _ in sentence]), strict=True
        )
    ]
    groups = [right for _, right in pairs], [right for seen, right in pairs if not seen]
    print_table(
        ["Tagger", f"All {len(groups[0]):,} tokens", f"The {len(groups[1]):,} unseen ones"],
        [
            ["Ours", *(f"{100 * sum(group) / len(group):.1f}" for group in groups)],
            ["Each word's most frequent tag", *most_frequent_tag(training, test)],
        ],
    )


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--only", choices=PARTS, action="append", help="default: both")
    arguments.add_argument("--tune", action="store_true")
    given = arguments.parse_args()
    training, test = trees(1, 159), trees(160, 179) if given.tune else trees(180, 199)
    pcfg, seconds = timed(lambda: train(training, strategy="pcfg"))
    print_tagger(pcfg, training, test)
    print(f"\nLearning the tagger and the PCFG took {seconds:.0f} s.\n")
    header = ["Parser", "Tags", "Sentences", "Coverage", "F1", "Words/s"]
    print_table(header, rows(given.only or PARTS, training, test, pcfg))
