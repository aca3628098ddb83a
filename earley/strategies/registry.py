"""The table of all strategies. The module of a strategy is imported only when it is chosen."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from earley.errors import StrategyError
from earley.parsing.engine import Engine
from earley.strategies.base import Strategy
from earley.strategies.by_engine import EngineStrategy

if TYPE_CHECKING:
    from earley.deduction import Schema


class StrategyChoice(NamedTuple):
    """A strategy and its options, as `Parser` takes them."""

    strategy: "str | type[Schema]"
    greedy: bool
    kind: str | None
    lookahead: int | None


def _earley(choice: StrategyChoice, engine: Engine) -> Strategy:
    if not engine.grammar.costs:
        return EngineStrategy(engine)
    from earley.strategies.by_viterbi import ViterbiStrategy

    return ViterbiStrategy(engine)


def _schema(choice: StrategyChoice, engine: Engine) -> Strategy:
    from earley.deduction.schemata import SCHEMATA
    from earley.strategies.by_deduction import DeductionStrategy

    schema = SCHEMATA[choice.strategy] if isinstance(choice.strategy, str) else choice.strategy
    return DeductionStrategy(schema, engine.grammar, engine.limits)


def _unify_after(choice: StrategyChoice, engine: Engine) -> Strategy:
    from earley.strategies.unify_after import UnifyAfter

    return UnifyAfter(engine.grammar, engine.limits)


def _system(choice: StrategyChoice, engine: Engine) -> Strategy:
    from earley.strategies.by_transitions import TransitionStrategy
    from earley.transitions.controllers import SYSTEMS

    system = SYSTEMS[str(choice.strategy)]
    return TransitionStrategy(system, engine.grammar, engine.limits, choice.greedy)


def _table(choice: StrategyChoice, engine: Engine) -> Strategy:
    from earley.strategies.by_table import table_strategy

    kind = choice.kind or ("ll" if choice.strategy == "ll" else "lalr")
    lookahead = 1 if choice.lookahead is None else choice.lookahead
    return table_strategy(str(choice.strategy), kind, lookahead, engine.grammar, engine.limits)


def _ll_star(choice: StrategyChoice, engine: Engine) -> Strategy:
    from earley.strategies.by_lookahead import LLStarStrategy

    return LLStarStrategy(engine.grammar, engine.limits)


def _glr(choice: StrategyChoice, engine: Engine) -> Strategy:
    from earley.strategies.by_graph_stack import GLRStrategy

    return GLRStrategy(engine.grammar, engine.limits)


_TABLE: dict[str, tuple[str, Callable[[StrategyChoice, Engine], Strategy]]] = {
    # name: (what it parses with, the function that makes it)
    "earley": ("chart", _earley),
    "earley-textbook": ("chart", _schema),
    "earley-pos": ("chart", _schema),
    "cky": ("chart", _schema),
    "bottom-up": ("chart", _schema),
    "shift-reduce-chart": ("chart", _schema),
    "unify-after": ("chart", _unify_after),
    "top-down": ("stack", _system),
    "shift-reduce": ("stack", _system),
    "left-corner": ("stack", _system),
    "ll": ("table", _table),
    "lr": ("table", _table),
    "recursive-ascent": ("table", _table),
    "ll-star": ("lookahead automaton", _ll_star),
    "glr": ("graph-structured stack", _glr),
}

STRATEGIES = list(_TABLE)
FAMILIES: dict[str, list[str]] = {}
"""The names of the strategies, by what they parse with."""
for _name, (_family, _) in _TABLE.items():
    FAMILIES.setdefault(_family, []).append(_name)

CHART_STRATEGIES, STACK_STRATEGIES, TABLE_STRATEGIES, LOOKAHEAD_STRATEGIES, GRAPH_STRATEGIES = (
    FAMILIES.values()
)


def strategy_for(choice: StrategyChoice, engine: Engine) -> Strategy:
    """Return the strategy that `choice` names or defines, for the grammar of `engine`.

    Raises `StrategyError` if it is unknown, does not take an option, or would loop on the grammar.
    """
    _check_options(choice)
    if engine.grammar.is_typed and choice.strategy != "earley":
        raise StrategyError("a typed grammar has its own parser: no other strategy, and no trace")
    if not isinstance(choice.strategy, str):
        return _schema(choice, engine)
    if choice.strategy not in _TABLE:
        names = ", ".join(STRATEGIES)
        raise StrategyError(f"there is no strategy {choice.strategy!r}; choose from {names}")
    _, make = _TABLE[choice.strategy]
    return make(choice, engine)


def _check_options(choice: StrategyChoice) -> None:
    strategy, greedy, kind, lookahead = choice
    if lookahead is not None and strategy != "ll":
        raise StrategyError("only the strategy ll takes a lookahead")
    if kind is not None:
        fits = strategy == "ll" if kind == "ll" else strategy in ("lr", "recursive-ascent")
        if not fits:
            raise StrategyError("only lr and recursive-ascent take a kind: lr0, slr, lalr or lr1")
    if greedy and strategy not in FAMILIES["stack"]:
        names = ", ".join(FAMILIES["stack"])
        reason = "ll-star looks ahead" if strategy == "ll-star" else "the others never backtrack"
        raise StrategyError(f"only {names} can be greedy: {reason}")
