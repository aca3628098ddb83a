"""How time grows with the sentence and the lexicon. Each ratio is of two runs of ours."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from common import print_table, timed

from earley import Parser
from grammar import Grammar

LISTS = {
    "Left-recursive list": "S -> S 'a' | 'a'",
    "Right-recursive list": "S -> 'a' S | 'a'",
    "Right-recursive list with agreement": "S[N=?n] -> A[N=?n] S[N=?n] | A[N=?n]\nA[N=sg] -> 'a'",
}
MEANINGS = r"""
%start S
S[SEM=<?np(?vp)>] -> NP[SEM=?np] VP[SEM=?vp]
VP[SEM=<?v(?np)>] -> V[SEM=?v] NP[SEM=?np]
VP[SEM=<?pp(?vp)>] -> VP[SEM=?vp] PP[SEM=?pp]
NP[SEM=<?d(?n)>] -> DET[SEM=?d] N[SEM=?n]
N[SEM=<?pp(?n)>] -> N[SEM=?n] PP[SEM=?pp]
PP[SEM=<?p(?np)>] -> P[SEM=?p] NP[SEM=?np]
DET[SEM=<\P Q.exists x.(P(x) & Q(x))>] -> 'a'
N[SEM=<\x.dog(x)>] -> 'dog'
V[SEM=<\X x.X(\y.see(x,y))>] -> 'sees'
P[SEM=<\X P x.(P(x) & X(\y.near(x,y)))>] -> 'near'
"""


def best(work: Callable[[], object], runs: int = 3) -> float:
    return min(timed(work)[1] for _ in range(runs))


def counting(text: str, length: int, strategy: str = "earley") -> float:
    grammar = Grammar.from_string(text)
    return best(lambda: Parser(grammar, strategy=strategy).parse(["a"] * length).count)


def with_lexicon(size: int) -> float:
    nouns = "".join(f"N[NUM={('sg', 'pl')[i % 2]}] -> 'n{i}'\n" for i in range(size))
    rules = "S -> NP[NUM=?n] V[NUM=?n] NP\nNP[NUM=?n] -> 'the' N[NUM=?n]\nV[NUM=sg] -> 'sees'\n"
    parser = Parser(Grammar.from_string(rules + nouns))
    sentences = [f"the n{2 * i} sees the n{2 * i + 1}" for i in range(2000)]
    return best(lambda: [parser.parse(sentence).count for sentence in sentences])


def row(name: str, measure: Callable[[int], float], small: int, large: int) -> list[str]:
    first, second = measure(small), measure(large)
    exponent = math.log(second / first, large / small)
    return [name, f"{small:,}: {first:.2f} s", f"{large:,}: {second:.2f} s", f"{exponent:.1f}"]


def rows() -> Iterator[list[str]]:
    for name, text in LISTS.items():
        yield row(name, lambda n, text=text: counting(text, n), 10_000, 100_000)
    for strategy in ("ll", "lr"):
        measure = partial(counting, "S -> 'a' S |", strategy=strategy)
        yield row(f"Right-recursive list, with `{strategy}`", measure, 10_000, 100_000)
    yield row("`S -> S S \\| 'a'`", lambda n: counting("S -> S S | 'a'", n), 50, 200)
    yield row("2,000 sentences, by size of lexicon", with_lexicon, 10_000, 100_000)


def first_meaning() -> int | float:
    result = Parser(Grammar.from_string(MEANINGS)).parse("a dog sees a dog" + " near a dog" * 15)
    str(next(iter(result)).features["SEM"])
    return result.count


if __name__ == "__main__":
    print_table(["Job", "Small", "Large", "Exponent"], rows())
    count, seconds = timed(first_meaning)
    print(
        f"\n15 prepositional phrases: {count:,} readings, and the first meaning, in {seconds:.2f} s"
    )
