"""Takes trees and reads them: all of ATIS beside NLTK, all of Alvey, and those of long lists.

Each figure is CPU time in a new process. Ours for ATIS are medians of three runs.
"""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from statistics import median
from typing import Any

from common import corpus, in_new_process, peak_megabytes, print_table, timed
from growth import LISTS

from earley import Parser, Tree
from grammar import Grammar, read_suite

Reader = Callable[[Any], object]

ATIS_READERS: dict[str, tuple[Reader, Reader]] = {
    "Parse, and take each tree": (lambda _: None, lambda _: None),
    "… and write it on one line": (str, lambda tree: tree.pformat(margin=sys.maxsize)),
    "… and list its words": (lambda tree: tree.leaves, lambda tree: tree.leaves()),
    "… and visit each node": (
        lambda tree: [node.category for node in tree.subtrees()],
        lambda tree: [node.label() for node in tree.subtrees()],
    ),
}
"""For each job, how we read a tree and how NLTK does."""
ALVEY_READERS: dict[str, Reader] = {
    "Take it": lambda _: None,
    "… and read the root's features": lambda tree: tree.features,
    "… and read the features of every node": lambda tree: [n.features for n in tree.subtrees()],
    "… and write it on one line": str,
}
LIST_LENGTH = 100_000


def sentences_of(name: str) -> list[list[str]]:
    return [case.sentence.split() for case in read_suite(corpus(f"large/{name}_sentences.txt"))]


def read_all(trees: Iterable[Any], read: Reader) -> tuple[int, float]:
    """The number of `trees`, and the time to take and read them."""
    return timed(lambda: sum(1 for _ in map(read, trees)))


def our_atis(job: str) -> tuple[float, int, float]:
    grammar, sentences = Grammar.load(corpus("large/atis.cfg")), sentences_of("atis")

    def trees() -> Iterator[Tree]:
        parser = Parser(grammar)
        for words in sentences:
            yield from parser.parse(words)

    count, seconds = read_all(trees(), ATIS_READERS[job][0])
    return seconds, count, peak_megabytes()


def nltk_atis() -> tuple[dict[str, float], int]:
    """NLTK is slow, so it parses once. The time of that is added to each way of reading."""
    import nltk

    grammar = nltk.CFG.fromstring(corpus("large/atis.cfg").read_text(encoding="latin-1"))
    parser = nltk.LeftCornerChartParser(grammar, max_time=None)
    seconds, count = dict.fromkeys(ATIS_READERS, 0.0), 0
    for words in sentences_of("atis"):
        try:
            grammar.check_coverage(words)
        except ValueError:
            continue
        trees, parsing = timed(lambda words=words: list(parser.parse(words)))
        count += len(trees)
        for job, (_, read) in ATIS_READERS.items():
            seconds[job] += parsing + read_all(trees, read)[1]
    return seconds, count


def atis_rows() -> Iterator[list[str]]:
    peer, expected = in_new_process(nltk_atis)
    for job in ATIS_READERS:
        runs = [in_new_process(our_atis, job) for _ in range(3)]
        seconds, count, megabytes = map(median, zip(*runs, strict=True))
        assert count == expected, f"{count} trees, but NLTK has {expected}"
        times = [f"{seconds:.1f} s", f"{peer[job]:.0f} s", f"{peer[job] / seconds:.0f}"]
        yield [job, *times, f"{megabytes:.0f} MB"]


def alvey_row(job: str) -> list[str]:
    """The mean time for the first tree of a sentence, for the next nine, and for all further."""
    parser = Parser(Grammar.load(corpus("large/alvey.fcfg")))
    parts: list[list[tuple[int, float]]] = [[], [], []]
    for words in sentences_of("alvey"):
        trees = iter(parser.parse(words))
        for part, most in zip(parts, (1, 9, None), strict=True):
            part.append(read_all(islice(trees, most), ALVEY_READERS[job]))
    means = (
        sum(seconds for _, seconds in runs) / sum(count for count, _ in runs)
        for runs in (parts[0], parts[1], parts[1] + parts[2])
    )
    return [job, *(f"{1000 * mean:.2f} ms" for mean in means), f"{peak_megabytes():.0f} MB"]


def list_row(name: str) -> list[str]:
    """Each format gets a new tree, so its time includes building and resolving."""
    from earley.render.formats import json
    from earley.render.formats.terminal.pictures import tree_lines

    def as_json(tree: Tree) -> str:
        return json.dumps(json.tree_data(tree))

    result = Parser(Grammar.from_string(LISTS[name])).parse(["a"] * LIST_LENGTH)
    writers: list[Reader] = [
        str,
        as_json,
        lambda tree: [row.plain for row in tree_lines(tree, None)],
        lambda tree: (str(tree), as_json(tree)),
    ]
    times = [f"{read_all(result, write)[1]:.1f} s" for write in writers]
    return [name, *times, f"{peak_megabytes():.0f} MB"]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    names = ["atis", "alvey", "lists"]
    options.add_argument("--only", choices=names, action="append", help="default: all three")
    chosen = options.parse_args().only or names
    if "atis" in chosen:
        print_table(["ATIS", "earley", "NLTK", "Ratio", "Our peak memory"], atis_rows())
    if "alvey" in chosen:
        header = ["A tree of Alvey", "The first", "The next nine", "All further", "Peak memory"]
        print_table(header, (in_new_process(alvey_row, job) for job in ALVEY_READERS))
    if "lists" in chosen:
        header = ["List", "Brackets", "JSON", "Text", "Brackets and JSON", "Peak memory"]
        print_table(header, (in_new_process(list_row, name) for name in LISTS))


if __name__ == "__main__":
    main()
