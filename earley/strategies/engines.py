"""Chooses the engine for a grammar."""

from earley.chart.engine import Engine
from fstruct import Limits
from grammar import Grammar


def engine_for(grammar: Grammar, limits: Limits) -> Engine:
    if not grammar.is_typed:
        return Engine(grammar, limits)
    from earley.typed.engine import TypedEngine  # imported here to keep start-up short

    return TypedEngine(grammar, limits)
