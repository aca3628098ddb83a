"""Chooses the engine for a grammar."""

from earley.parsing.chart.engine import ChartEngine
from fstruct import Limits
from grammar import Grammar


def engine_for(grammar: Grammar, limits: Limits) -> ChartEngine:
    if not grammar.is_typed:
        return ChartEngine(grammar, limits)
    from earley.parsing.typed.engine import TypedEngine  # imported here to keep start-up short

    return TypedEngine(grammar, limits)
