"""Typed grammars: the counts, times and MRSs of the Grammar Matrix's tests, and how good `why` is.

Name the parts to run, or none for all: speed, mrs, why.
"""

import random
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

from common import corpus, in_new_process, peak_megabytes, print_table, timed

from earley import Diagnosis, Parser
from earley.parsing.typed.profiles import read_profile
from grammar import Grammar

SEED = 1
MOST_PAIRS, SWAPS = 40, 12
"""For each grammar, so that the one with 894 sentences does not decide the figure."""


def folders() -> list[Path]:
    return sorted(path.parent for path in corpus("matrix").glob("*/gold"))


def speed() -> list[tuple[str, object]]:
    loads, accepted, rejected, right = [], [], [], 0
    for folder in folders():
        parser, seconds = timed(lambda folder=folder: Parser(Grammar.load(folder)))
        loads.append(seconds)
        for case in read_profile(folder / "gold"):
            count, seconds = timed(lambda p=parser, c=case: p.parse(c.sentence).count)
            (accepted if count else rejected).append(seconds)
            right += count == case.readings
    memory = peak_megabytes()
    return [
        ("Sentences with the recorded count", f"{right} of {len(accepted) + len(rejected)}"),
        ("Loading: median, most", f"{median(loads):.2f} s, {max(loads):.2f} s"),
        ("PyDelphin, only reading the same files: median", f"{median(map(peer, folders())):.2f} s"),
        ("Accepted: median, most", f"{median(accepted) * 1000:.0f} ms, {max(accepted):.1f} s"),
        ("Rejected: median, most", f"{median(rejected) * 1000:.1f} ms, {max(rejected):.1f} s"),
        ("All, with loading", f"{sum(loads + accepted + rejected):.0f} s, {memory:.0f} MB"),
    ]


def peer(folder: Path) -> float:
    from delphin import tdl

    files = [name for name in Grammar.load(folder).files if name.endswith(".tdl")][1:]
    readable = [name for name in files if Path(name).name != "lexicon.tdl"]  # it refuses some names
    return timed(lambda: [list(tdl.iterparse(name)) for name in readable])[1]


def meanings() -> Iterator[tuple[str, object]]:
    from delphin import itsdb, mrs
    from delphin.codecs import simplemrs

    warnings.filterwarnings("ignore", "Invalid date field")
    total = same = 0
    for folder in folders():
        parser = Parser(Grammar.load(folder))
        for item in itsdb.TestSuite(folder / "gold").processed_items():
            ours = [simplemrs.decode(tree.mrs) for tree in parser.parse(item["i-input"])]
            for result in item.results():
                recorded = result.mrs()
                found = [at for at, each in enumerate(ours) if mrs.is_isomorphic(each, recorded)]
                total, same = total + 1, same + bool(found)
                if found:
                    del ours[found[0]]
                else:
                    yield "Differs", f"{folder.name}: {item['i-input'].strip()}"
    yield "Isomorphic to the recorded MRS", f"{same} of {total}"


def differences(bad: list[str], good: list[list[str]]) -> tuple[set[int], set[int]]:
    """The positions at which another word, and at which no word, gives a good sentence."""
    places = range(len(bad))
    others = {(at, *each[:at], *each[at + 1 :]) for each in good for at in range(len(each))}
    return (
        {at for at in places if (at, *bad[:at], *bad[at + 1 :]) in others},
        {at for at in places if bad[:at] + bad[at + 1 :] in good},
    )


def trials(folder: Path, parser: Parser) -> Iterator[tuple[str, list[str], set[int]]]:
    """Rejected sentences, each with the positions of the words that may be at fault."""
    generator = random.Random(SEED)
    results = [parser.parse(case.sentence) for case in read_profile(folder / "gold")]
    good = [result.tokens for result in results if result]
    bad = [(r.tokens, *differences(r.tokens, good)) for r in results if not r]
    for kind, column in (("Recorded pairs: another word", 1), ("Recorded pairs: one word more", 2)):
        pairs = [(kind, each[0], each[column]) for each in bad if each[column]]
        yield from generator.sample(pairs, min(len(pairs), MOST_PAIRS))
    words = sorted({word for tokens in good for word in tokens})
    for _ in range(SWAPS):
        tokens = list(generator.choice(good))
        tokens[at := generator.randrange(len(tokens))] = generator.choice(words)
        if not parser.parse(tokens):
            yield "Any word of the grammar, at random", tokens, {at}


def rank(diagnosis: Diagnosis, positions: set[int]) -> int | None:
    """Which explanation names one of `positions`, and at most two other words."""
    named = [[word.position] for word in diagnosis.unknown_words]
    named += [explanation.words for explanation in diagnosis.explanations]
    ranks = (n for n, words in enumerate(named[:3], 1) if positions & {*words} and len(words) <= 3)
    return next(ranks, None)


def explanations() -> Iterator[list[object]]:
    found: dict[str, list[tuple[int | None, float, int]]] = {}
    for folder in folders():
        parser = Parser(Grammar.load(folder))
        for kind, tokens, positions in trials(folder, parser):
            diagnosis, seconds = timed(parser.parse(tokens).why)
            found.setdefault(kind, []).append((rank(diagnosis, positions), seconds, len(tokens)))
    for kind, rows in found.items():
        ranks, times, _ = zip(*rows, strict=True)
        long = [bool(rank) for rank, _, length in rows if length > 4]
        shares = [mean(map(bool, ranks)), ranks.count(1) / len(rows), mean(long or [0])]
        percents = [f"{share:.0%}" for share in shares]
        yield [kind, len(rows), *percents, f"{median(times):.2f} s", f"{max(times):.1f} s"]


if __name__ == "__main__":
    parts = sys.argv[1:] or ["speed", "mrs", "why"]
    if "speed" in parts:
        print_table(["Matrix grammars", "Result"], in_new_process(speed))
    if "mrs" in parts:
        print_table(["Meanings", "Result"], meanings())
    if "why" in parts:
        header = ["Sentences", "Trials", "Among three", "First", "Among three, from five words"]
        print_table([*header, "Median time", "Most"], explanations())
