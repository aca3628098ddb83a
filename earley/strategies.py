"""The strategies by name. Each is imported only when it is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING

from earley.chart.engine import Engine
from earley.errors import StrategyError
from earley.strategy import Strategy

if TYPE_CHECKING:
    from earley.deduction import Schema

_SCHEMATA = {
    "earley-textbook": ("earley", "EarleyTextbook"),
    "earley-pos": ("earley", "EarleyPartsOfSpeech"),
    "cky": ("cky", "CKY"),
    "bottom-up": ("cky", "BottomUp"),
    "shift-reduce-chart": ("shift_reduce", "ShiftReduceChart"),
}
_SYSTEMS = ["top-down", "shift-reduce", "left-corner"]
STRATEGIES = ["earley", *_SCHEMATA, "unify-after", *_SYSTEMS]


def strategy_for(choice: "str | type[Schema]", engine: Engine, greedy: bool) -> Strategy:
    """Raises `StrategyError` where the strategy would loop on the grammar of `engine`."""
    grammar, limits = engine.grammar, engine.limits
    if choice in _SYSTEMS:
        from earley.transitions.controllers import SYSTEMS
        from earley.transitions.strategy import TransitionStrategy

        return TransitionStrategy(SYSTEMS[str(choice)], grammar, limits, greedy)
    if greedy:
        raise StrategyError(f"only {', '.join(_SYSTEMS)} can be greedy: the others never backtrack")
    if choice == "earley":
        return engine
    from earley.deduction.schemata.unify_after import UnifyAfter
    from earley.deduction.strategy import DeductionStrategy

    if choice == "unify-after":
        return UnifyAfter(grammar, limits)
    if not isinstance(choice, str):
        return DeductionStrategy(choice, grammar, limits)
    if choice not in _SCHEMATA:
        raise StrategyError(f"there is no strategy {choice!r}; choose from {', '.join(STRATEGIES)}")
    module, name = _SCHEMATA[choice]
    schema = getattr(import_module(f"earley.deduction.schemata.{module}"), name)
    return DeductionStrategy(schema, grammar, limits)
