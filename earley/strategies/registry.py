"""The table of all strategies. The module of a strategy is imported only when it is chosen."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from earley.errors import StrategyError
from earley.parsing.engine import Engine
from earley.parsing.words.lexicons import Lexicon
from earley.strategies.base import Strategy
from earley.strategies.by_engine import EngineStrategy
from grammar.grammar import NOT_FOR_TYPED

if TYPE_CHECKING:
    from earley.deduction import Schema


class ParserOptions(NamedTuple):
    """What the caller of `Parser` has chosen; see there."""

    strategy: "str | type[Schema]"
    greedy: bool
    kind: str | None
    lookahead: int | None
    lexicon: Lexicon | bool


def _earley(options: ParserOptions, engine: Engine) -> Strategy:
    if not engine.grammar.costs:
        return EngineStrategy(engine)
    from earley.strategies.by_viterbi import ViterbiStrategy

    return ViterbiStrategy(engine)


def _schema(options: ParserOptions, engine: Engine) -> Strategy:
    from earley.deduction.schemata import SCHEMATA
    from earley.strategies.by_deduction import DeductionStrategy

    schema = SCHEMATA[options.strategy] if isinstance(options.strategy, str) else options.strategy
    return DeductionStrategy(schema, engine.grammar, engine.limits)


def _unify_after(options: ParserOptions, engine: Engine) -> Strategy:
    from earley.strategies.unify_after import UnifyAfter

    return UnifyAfter(engine.grammar, engine.limits)


def _system(options: ParserOptions, engine: Engine) -> Strategy:
    from earley.strategies.by_transitions import TransitionStrategy
    from earley.transitions.controllers import SYSTEMS

    system = SYSTEMS[str(options.strategy)]
    return TransitionStrategy(system, engine.grammar, engine.limits, options.greedy)


def _table(options: ParserOptions, engine: Engine) -> Strategy:
    from earley.strategies.by_table import table_strategy

    kind = options.kind or ("ll" if options.strategy == "ll" else "lalr")
    lookahead = 1 if options.lookahead is None else options.lookahead
    name, has_lexicon = str(options.strategy), callable(options.lexicon)
    return table_strategy(name, kind, lookahead, engine.grammar, engine.limits, has_lexicon)


def _ll_star(options: ParserOptions, engine: Engine) -> Strategy:
    from earley.strategies.by_table import LLStarStrategy

    return LLStarStrategy(engine.grammar, engine.limits)


def _glr(options: ParserOptions, engine: Engine) -> Strategy:
    from earley.strategies.by_graph_stack import GLRStrategy

    return GLRStrategy(engine.grammar, engine.limits)


_TABLE: dict[str, tuple[str, Callable[[ParserOptions, Engine], Strategy]]] = {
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


def strategy_for(options: ParserOptions, engine: Engine) -> Strategy:
    """Return the strategy that `options` name or define, for the grammar of `engine`.

    Raises `StrategyError` if it is unknown, does not take an option, or would loop on the grammar.
    """
    _check_options(options)
    if engine.grammar.is_typed and options.strategy != "earley":
        raise StrategyError(NOT_FOR_TYPED["strategy"])
    if not isinstance(options.strategy, str):
        return _schema(options, engine)
    if options.strategy not in _TABLE:
        names = ", ".join(STRATEGIES)
        raise StrategyError(f"there is no strategy {options.strategy!r}; choose from {names}")
    _, make = _TABLE[options.strategy]
    return make(options, engine)


def _check_options(options: ParserOptions) -> None:
    strategy, greedy, kind, lookahead, _ = options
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
