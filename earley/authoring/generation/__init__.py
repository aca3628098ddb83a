"""The sentences that a grammar accepts: the shortest ones, or some by `sampling`.

The shortest come from the parser itself: a chart with every word at every position holds all
sentences. A large lexicon is tried in portions, until there are enough of them. The parser also
confirms each random sentence. Where sampling brings nothing new, the chart supplies the rest.
"""

from collections.abc import Generator, Iterator, Sequence
from itertools import chain, islice, product, zip_longest
from random import Random
from typing import TypeAlias

from earley.authoring.generation.sampling import Sampler, Tokens
from earley.parsing.chart.recognizer import Chart
from earley.parsing.chart.tables import Tables
from earley.parsing.forest.nodes import Constituent, PackedItem
from earley.parsing.words.tokens import Match, match_words
from fstruct import Limits
from fstruct.limits import DEFAULT_LIMITS
from fstruct.support.components import components
from fstruct.support.garbage_collection import collector_paused
from grammar import Grammar
from grammar.analysis.output_features import without_output_features
from grammar.grammar import require_untyped
from grammar.rule import Word

_Node: TypeAlias = Constituent | PackedItem

_MOST_FAILURES = 300  # sampling stops after so many attempts in a row without a new sentence
_PORTION = 100  # so many words of a large lexicon are tried first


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
    batches = _shortest_first(tables, limit + len(seen), max_length)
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
        if words is not None and words not in (seen or ()) and _accepts(tables, words):
            if seen is not None:
                seen.add(words)
            failures = 0
            yield words


def _accepts(tables: Tables, words: Tokens) -> bool:
    with collector_paused():
        return bool(Chart(tables, match_words(list(words), tables.grammar, phrases=True)).roots)


def _shortest_first(
    tables: Tables, most: int, max_length: int
) -> Generator[list[Tokens], None, bool]:
    """Yield a list of sentences for each length from 0 to `max_length`, up to `most` in all.

    Return whether the grammar is known to have no longer sentences.
    """
    words = _words_in_turns(tables.grammar)
    for length in range(max_length + 1):
        found: dict[Tokens, None] = {}
        is_stuck = True
        for portion in _portions(words, length):
            with collector_paused():
                chart = Chart(tables, _lattice(tables.grammar, set(portion), length))
                found.update(dict.fromkeys(_sentences(chart, most)))
            is_stuck = is_stuck and chart.is_stuck
            if len(found) >= most:
                break
        if is_stuck:
            return True
        yield list(found)[:most]
        most -= len(found)
        if most <= 0:
            break
    return False


def _words_in_turns(grammar: Grammar) -> list[str]:
    """Return the words: those in longer rules, then the first of each category, and so on."""
    groups: dict[str, list[str]] = {}
    for rule in grammar.rules:
        if rule.word:
            groups.setdefault(rule.name, []).append(rule.word)
    longer = (rule.body for rule in grammar.samples if not rule.word)
    in_rules = [symbol.text for body in longer for symbol in body if isinstance(symbol, Word)]
    in_turns = chain.from_iterable(zip_longest(*map(dict.fromkeys, groups.values()), fillvalue=""))
    return [text for text in dict.fromkeys(chain(in_rules, in_turns)) if text.strip()]


def _portions(words: list[str], length: int) -> Iterator[list[str]]:
    """Yield lists of `words`. Each sentence of `length` has all its words in one of the lists.

    The first lists are short: a few words of a large lexicon often give enough sentences.
    """
    if length == 0:
        yield []
    elif length == 1:
        yield from (words[at : at + _PORTION] for at in range(0, max(len(words), 1), _PORTION))
    else:
        size = _PORTION
        while size < len(words):
            yield words[:size]
            size *= 2
        yield words


def _lattice(grammar: Grammar, texts: set[str], length: int) -> list[list[Match]]:
    """Return `length` positions, at each of which all of `texts` begin, in the grammar's order."""
    widths = [(Word(text), len(text.split())) for text in grammar.words if text in texts]
    return [[(word, at + width) for word, width in widths] for at in range(length)]


def _sentences(chart: Chart, most: int) -> list[Tokens]:
    """Return up to `most` different sentences from the forest of `chart`.

    Each node keeps at most `most` strings, so ambiguity costs no more than in parsing.
    """

    def parts(node: _Node) -> list[_Node]:
        if isinstance(node, PackedItem):
            return [part for part in node.links if part is not None]
        if node.skipped:
            chart.build_skipped(node)
        return [item for _, item in node.endings]

    strings: dict[_Node | None, list[Tokens]] = {None: [()]}
    roots: list[_Node] = [*chart.roots]
    for component in components(roots, parts):
        # The nodes of a cycle have the same strings, and going round it adds none.
        found = _first_different(most, [_strings(node, strings) for node in component])
        strings.update(dict.fromkeys(component, found))
    return _first_different(most, [iter(strings[root]) for root in chart.roots])


def _strings(node: _Node, known: dict[_Node | None, list[Tokens]]) -> Iterator[Tokens]:
    if isinstance(node, PackedItem):
        if not node.links:  # an empty rule
            yield ()
        for before, last in node.pairs():
            if before in known and last in known:
                yield from (left + right for left, right in product(known[before], known[last]))
    elif isinstance(word := node.category.symbol, Word):
        yield tuple(word.text.split())
    else:
        for _, item in sorted(node.endings, key=lambda ending: ending[0]):
            yield from known.get(item, ())


def _first_different(most: int, streams: Sequence[Iterator[Tokens]]) -> list[Tokens]:
    found: dict[Tokens, None] = {}
    for words in chain.from_iterable(streams):
        found[words] = None
        if len(found) >= most:
            break
    return list(found)
