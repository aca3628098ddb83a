"""Where no analysis can go on, and what was found instead."""

from collections.abc import Sequence
from contextlib import suppress

from earley.chart.engine import Engine
from earley.chart.recognizer import Chart
from earley.diagnosis.data import NamedSpan, Stuck
from earley.sentences.tokens import Match
from fstruct import LimitError
from grammar.rule import Word


def find_dead_end(
    engine: Engine, words: Sequence[Sequence[Match]], phrases: list[NamedSpan]
) -> Stuck:
    grammar = engine.grammar
    with engine.tables() as tables:
        position = Chart(tables, words).words_taken()
        chart = Chart(tables, words[:position], is_prefix=True)
        predicted, awaited = chart.expectations()
        expected = {str(word): "" for word in awaited}
        for first, indices in grammar.by_first_daughter.items():
            for index in indices if isinstance(first, Word) else ():
                rule = grammar.rules[index]
                name = rule.name if rule.word else str(first)
                if name not in expected and tables.predictor.bit(rule) & predicted:
                    expected[name] = rule.word or ""
    in_order = dict(sorted(expected.items(), key=lambda pair: (not pair[1], pair[0])))
    return Stuck(position, in_order, bool(chart.roots), _largest(phrases))


def all_phrases(engine: Engine, words: Sequence[Sequence[Match]]) -> list[NamedSpan]:
    """What can be built from the bottom up, wanted or not; a mother comes after her daughters."""
    with engine.tables() as tables, suppress(LimitError):
        nodes = Chart(tables, words, predicts_all=True).constituents()
        return [NamedSpan(n.category.symbol, (n.start, n.end)) for n in nodes if n.start < n.end]
    return []


def _largest(phrases: list[NamedSpan]) -> tuple[NamedSpan, ...]:
    """Longest first, as long as they do not overlap. A word goes by its own category."""
    names: dict[tuple[int, int], NamedSpan] = {}
    for phrase in phrases:
        start, end = phrase.span
        if end - start > 1 or phrase.span not in names:
            names[phrase.span] = phrase
    chosen: list[NamedSpan] = []
    covered: set[int] = set()
    for start, end in sorted(names, key=lambda span: (span[0] - span[1], span)):
        if start not in covered and end - 1 not in covered:
            covered.update(range(start, end))
            chosen.append(names[start, end])
    return tuple(sorted(chosen, key=lambda phrase: phrase.span))
