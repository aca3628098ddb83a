"""Finds the position at which parsing cannot continue, and the phrases that were found."""

from collections.abc import Sequence
from contextlib import suppress

from earley.diagnosis.data import NamedSpan, Stuck
from earley.parsing.chart.engine import ChartEngine
from earley.parsing.chart.recognizer import Chart
from earley.parsing.forest.nodes import Constituent
from earley.parsing.words.tokens import Match
from fstruct import LimitError
from fstruct.support.garbage_collection import collector_paused
from grammar.rule import Word, gap_of, name_with_gap


def find_dead_end(
    engine: ChartEngine, words: Sequence[Sequence[Match]], phrases: list[NamedSpan]
) -> Stuck:
    """Return the first position that no analysis gets past, and what is expected there."""
    grammar = engine.grammar
    with engine.lock, collector_paused():
        tables = engine.tables()
        position = Chart(tables, words).words_taken()
        chart = Chart(tables, words[:position], is_prefix=True)
        predicted, awaited = chart.expectations()
        expected = {str(word): "" for word in awaited}
        for rule in grammar.samples:
            if rule.body and isinstance(first := rule.body[0], Word):
                name = rule.name if rule.word else str(first)
                if name not in expected and tables.predictor.bit(rule) & predicted:
                    expected[name] = rule.word or ""
    # Categories, which have an example, come before quoted words.
    names = sorted(expected, key=lambda name: (not expected[name], name))
    in_order = {name: expected[name] for name in names}
    return Stuck(position, in_order, bool(chart.roots), _largest(phrases))


def all_constituents(engine: ChartEngine, words: Sequence[Sequence[Match]]) -> list[Constituent]:
    """Return all phrases that can be built bottom-up, predicted or not.

    A mother comes after its daughters. The list is empty if a limit is hit.
    """
    with engine.lock, collector_paused(), suppress(LimitError):
        tables = engine.tables()
        nodes = Chart(tables, words, predicts_all=True).constituents()
        return [node for node in nodes if node.category.symbol not in engine.grammar.list_names]
    return []


def all_phrases(engine: ChartEngine, words: Sequence[Sequence[Match]]) -> list[NamedSpan]:
    """Return those of `all_constituents` that are not empty, with the gapped ones first."""
    nodes = [node for node in all_constituents(engine, words) if node.start < node.end]
    nodes.sort(key=lambda node: gap_of(node.category.graph) is None)
    return [NamedSpan(name_with_gap(node.category.graph), (node.start, node.end)) for node in nodes]


def _largest(phrases: list[NamedSpan]) -> tuple[NamedSpan, ...]:
    """Choose phrases that do not overlap, longest first, and return them from left to right.

    A single word is named by its lowest category, and a longer span by its highest.
    """
    names: dict[tuple[int, int], NamedSpan] = {}
    for phrase in phrases:
        start, end = phrase.span
        if end - start > 1 or phrase.span not in names or "/" in names[phrase.span].category:
            names[phrase.span] = phrase
    chosen: list[NamedSpan] = []
    covered: set[int] = set()
    for start, end in sorted(sorted(names), key=lambda span: span[1] - span[0], reverse=True):
        if start not in covered and end - 1 not in covered:
            covered.update(range(start, end))
            chosen.append(names[start, end])
    return tuple(sorted(chosen, key=lambda phrase: phrase.span))
