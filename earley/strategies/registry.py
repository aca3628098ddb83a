"""The strategies by name. All but the tuned parser are imported only when they are needed."""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from earley.errors import StrategyError
from earley.parsing.chart.engine import ChartEngine
from earley.strategies.base import Strategy
from earley.strategies.by_tuned_parser import TunedStrategy

if TYPE_CHECKING:
    from earley.deduction import Schema

_SCHEMA_NAMES = ["earley-textbook", "earley-pos", "cky", "bottom-up", "shift-reduce-chart"]
"""The names of the classes in `earley.deduction.schemata.SCHEMATA`."""
STACK_STRATEGIES = ["top-down", "shift-reduce", "left-corner"]
"""The names of the classes in `earley.transitions.controllers.SYSTEMS`."""

CHART_STRATEGIES = ["earley", *_SCHEMA_NAMES, "unify-after"]
TABLE_STRATEGIES = ["ll", "lr", "recursive-ascent"]
LOOKAHEAD_STRATEGIES = ["ll-star"]
GRAPH_STRATEGIES = ["glr"]
STRATEGIES = [
    *CHART_STRATEGIES,
    *STACK_STRATEGIES,
    *TABLE_STRATEGIES,
    *LOOKAHEAD_STRATEGIES,
    *GRAPH_STRATEGIES,
]


class TableChoice(NamedTuple):
    """One of `TABLE_STRATEGIES`, with the table that it follows."""

    name: str
    kind: str
    lookahead: int


Choice: TypeAlias = "str | type[Schema] | TableChoice"


def with_table(strategy: "str | type[Schema]", kind: str | None, lookahead: int | None) -> Choice:
    """Join `strategy` and its options. Raises `StrategyError` for one that it does not take."""
    if lookahead is not None and strategy != "ll":
        raise StrategyError("only the strategy ll takes a lookahead")
    if kind is not None and (
        strategy not in TABLE_STRATEGIES or (kind == "ll") != (strategy == "ll")
    ):
        raise StrategyError("only lr and recursive-ascent take a kind: lr0, slr, lalr or lr1")
    if strategy not in TABLE_STRATEGIES:
        return strategy
    kind = kind or ("ll" if strategy == "ll" else "lalr")
    return TableChoice(str(strategy), kind, 1 if lookahead is None else lookahead)


def strategy_for(choice: Choice, engine: ChartEngine, greedy: bool) -> Strategy:
    """Return the strategy that `choice` names or defines, for the grammar of `engine`.

    Raises `StrategyError` if it is unknown, cannot be `greedy`, or would loop on the grammar.
    """
    grammar, limits = engine.grammar, engine.limits
    if grammar.is_typed and choice != "earley":
        raise StrategyError("a typed grammar has its own parser: no other strategy, and no trace")
    if choice in STACK_STRATEGIES:
        from earley.strategies.by_transitions import TransitionStrategy
        from earley.transitions.controllers import SYSTEMS

        return TransitionStrategy(SYSTEMS[str(choice)], grammar, limits, greedy)
    if greedy:
        names = ", ".join(STACK_STRATEGIES)
        reason = "ll-star looks ahead" if choice == "ll-star" else "the others never backtrack"
        raise StrategyError(f"only {names} can be greedy: {reason}")
    if isinstance(choice, TableChoice):
        from earley.strategies.by_table import table_strategy

        return table_strategy(*choice, grammar, limits)
    if choice == "ll-star":
        from earley.strategies.by_lookahead import LLStarStrategy

        return LLStarStrategy(grammar, limits)
    if choice == "glr":
        from earley.strategies.by_graph_stack import GLRStrategy

        return GLRStrategy(grammar, limits)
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
