"""The table of all strategies. The module of a strategy is imported only when it is chosen."""

from importlib import import_module

from earley.errors import StrategyError
from earley.parsing.engine import Engine
from earley.strategies.base import ParserOptions, Strategy
from grammar.grammar import NOT_FOR_TYPED

_TABLE = {
    # name: (what it parses with, its module in this package, its class)
    "earley": ("chart", "by_engine", "EngineStrategy"),
    "earley-textbook": ("chart", "by_deduction", "DeductionStrategy"),
    "earley-pos": ("chart", "by_deduction", "DeductionStrategy"),
    "cky": ("chart", "by_deduction", "DeductionStrategy"),
    "bottom-up": ("chart", "by_deduction", "DeductionStrategy"),
    "shift-reduce-chart": ("chart", "by_deduction", "DeductionStrategy"),
    "unify-after": ("chart", "by_deduction", "UnifyAfter"),
    "top-down": ("stack", "by_transitions", "TransitionStrategy"),
    "shift-reduce": ("stack", "by_transitions", "TransitionStrategy"),
    "left-corner": ("stack", "by_transitions", "TransitionStrategy"),
    "ll": ("table", "by_table", "ParseTableStrategy"),
    "lr": ("table", "by_table", "ParseTableStrategy"),
    "recursive-ascent": ("table", "by_table", "ParseTableStrategy"),
    "ll-star": ("lookahead automaton", "by_table", "LLStarStrategy"),
    "glr": ("graph-structured stack", "by_graph_stack", "GLRStrategy"),
}

_WITH_PROBABILITIES = _TABLE | {"earley": ("chart", "by_viterbi", "ViterbiStrategy")}

STRATEGIES = list(_TABLE)
FAMILIES: dict[str, list[str]] = {}  # the names of the strategies, by what they parse with
for _name, (_family, _, _) in _TABLE.items():
    FAMILIES.setdefault(_family, []).append(_name)


def strategy_for(options: ParserOptions, engine: Engine) -> Strategy:
    """Raises `StrategyError` if the strategy is unknown, rejects an option, or would loop."""
    _check_options(options)
    if engine.grammar.is_typed and options.strategy != "earley":
        raise StrategyError(NOT_FOR_TYPED["strategy"])
    # A schema of the user's own is run like those of the classroom.
    name = options.strategy if isinstance(options.strategy, str) else "earley-textbook"
    if name not in _TABLE:
        raise StrategyError(f"there is no strategy {name!r}; choose from {', '.join(STRATEGIES)}")
    table = _WITH_PROBABILITIES if engine.grammar.costs else _TABLE
    _, module, class_name = table[name]
    strategy: type[Strategy] = getattr(import_module(f"earley.strategies.{module}"), class_name)
    return strategy(engine, options)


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
