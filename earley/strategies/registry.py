"""The strategies by name. All but the tuned parser are imported only when they are needed."""

from typing import TYPE_CHECKING

from earley.chart.engine import Engine
from earley.errors import StrategyError
from earley.strategies.base import Strategy
from earley.strategies.by_tuned_parser import TunedStrategy

if TYPE_CHECKING:
    from earley.deduction import Schema

_SCHEMA_NAMES = ["earley-textbook", "earley-pos", "cky", "bottom-up", "shift-reduce-chart"]
"""The names of the classes in `earley.deduction.schemata.SCHEMATA`."""
STACK_STRATEGIES = ["top-down", "shift-reduce", "left-corner"]
"""The names of the classes in `earley.transitions.controllers.SYSTEMS`."""

CHART_STRATEGIES = ["earley", *_SCHEMA_NAMES, "unify-after"]
STRATEGIES = [*CHART_STRATEGIES, *STACK_STRATEGIES]


def strategy_for(choice: "str | type[Schema]", engine: Engine, greedy: bool) -> Strategy:
    """Return the strategy that `choice` names or defines, for the grammar of `engine`.

    Raises `StrategyError` if it is unknown, cannot be `greedy`, or would loop on the grammar.
    """
    grammar, limits = engine.grammar, engine.limits
    if choice in STACK_STRATEGIES:
        from earley.strategies.by_transitions import TransitionStrategy
        from earley.transitions.controllers import SYSTEMS

        return TransitionStrategy(SYSTEMS[str(choice)], grammar, limits, greedy)
    if greedy:
        names = ", ".join(STACK_STRATEGIES)
        raise StrategyError(f"only {names} can be greedy: the others never backtrack")
    if choice == "earley":
        return TunedStrategy(engine)
    from earley.deduction.schemata import SCHEMATA
    from earley.strategies.by_deduction import DeductionStrategy
    from earley.strategies.unify_after import UnifyAfter

    if choice == "unify-after":
        return UnifyAfter(grammar, limits)
    if not isinstance(choice, str):
        return DeductionStrategy(choice, grammar, limits)
    if choice not in _SCHEMA_NAMES:
        raise StrategyError(f"there is no strategy {choice!r}; choose from {', '.join(STRATEGIES)}")
    return DeductionStrategy(SCHEMATA[choice], grammar, limits)
