"""Generation as parsing: a chart with every word at every position holds all sentences."""

from collections.abc import Generator, Iterator, Sequence
from itertools import chain, product
from typing import TypeAlias

from earley.chart.recognizer import Chart
from earley.chart.tables import Tables
from earley.forest.nodes import Constituent, PackedItem
from earley.sentences.tokens import match_words
from fstruct.support.components import components
from fstruct.support.garbage_collection import collector_paused
from grammar.rule import Word

Tokens: TypeAlias = tuple[str, ...]
_Node: TypeAlias = Constituent | PackedItem


def accepts(tables: Tables, words: Tokens) -> bool:
    with collector_paused():
        return bool(Chart(tables, match_words(list(words), tables.grammar, phrases=True)).roots)


def shortest_first(
    tables: Tables, most: int, max_length: int
) -> Generator[list[Tokens], None, bool]:
    """Yield a list of up to `most` sentences for each length from 0 to `max_length`.

    Return whether the grammar is known to have no longer sentences.
    """
    widths = [(Word(text), len(text.split())) for text in tables.grammar.words if text.strip()]
    for length in range(max_length + 1):
        with collector_paused():
            lattice = [[(word, at + width) for word, width in widths] for at in range(length)]
            chart = Chart(tables, lattice)
            if chart.is_stuck:
                return True
            batch = _sentences(chart, most)
        yield batch
    return False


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
        yield from () if node.links else [()]
        for before, last in zip(node.links[::2], node.links[1::2], strict=True):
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
