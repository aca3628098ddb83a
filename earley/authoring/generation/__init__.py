"""The sentences that a grammar accepts: the `shortest` ones, or some by `sampling`.

The shortest come from the parser itself, which is why this lives in `earley` and not in `grammar`.
A large lexicon is tried in portions, until there are enough sentences.

Random derivations are drawn from the top down, and each sentence is confirmed by the parser. A step
is dropped if the rest cannot fit into the drawn length; `options` knows the fewest words of each
category. Where sampling brings nothing new, the chart supplies the rest.
"""

from collections.abc import Generator, Iterator
from itertools import islice
from random import Random

from earley.authoring.generation.sampling import Sampler
from earley.authoring.generation.shortest import Tokens, accepts, shortest_first
from earley.parsing.chart.tables import Tables
from fstruct import Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar
from grammar.analysis.output_features import without_output_features
from grammar.grammar import require_untyped

_MOST_FAILURES = 300  # sampling stops after so many attempts in a row without a new sentence


def generate(
    grammar: Grammar,
    *,
    limit: int = 20,
    max_length: int = 30,
    random: bool = False,
    seed: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Iterator[str]:
    """Yield at most `limit` different sentences of at most `max_length` words, shortest first.

    With `random` they are drawn at random, and the same `seed` gives the same ones. Raises
    `LimitError`.
    """
    require_untyped(grammar, "generate")
    return sentences(grammar, limit, max_length, Random(seed) if random else None, limits)


def sentences(
    grammar: Grammar, limit: int, max_length: int, chance: Random | None, limits: Limits
) -> Generator[str, None, bool]:
    """Yield sentences like `generate`. Return whether the grammar is known to have no others."""
    tables = Tables(without_output_features(grammar), limits)
    seen: set[Tokens] = set()
    if chance:
        for words in islice(_sampled(tables, max_length, chance, seen), limit):
            yield " ".join(words)
    # If sampling finds too few, the language is small or hard to sample. The chart finds the rest.
    batches = shortest_first(tables, limit + len(seen), max_length)
    while len(seen) < limit:
        try:
            batch = [words for words in next(batches) if words not in seen]
        except StopIteration as end:
            return bool(end.value)
        if chance:
            chance.shuffle(batch)
        for words in batch[: limit - len(seen)]:
            seen.add(words)
            yield " ".join(words)
    return False


def draws(grammar: Grammar, max_length: int, chance: Random, limits: Limits) -> Iterator[str]:
    """Yield sentences that are drawn independently, so the likely ones come again and again."""
    tables = Tables(without_output_features(grammar), limits)
    return map(" ".join, _sampled(tables, max_length, chance, None))


def _sampled(
    tables: Tables, max_length: int, chance: Random, seen: set[Tokens] | None
) -> Iterator[Tokens]:
    """Yield random sentences. If `seen` is given, each comes only once, and is added to it."""
    sampler = Sampler(tables, chance)
    failures = 0
    while failures < _MOST_FAILURES:
        failures += 1
        words = sampler.attempt(max_length)
        if words is not None and words not in (seen or ()) and accepts(tables, words):
            if seen is not None:
                seen.add(words)
            failures = 0
            yield words
