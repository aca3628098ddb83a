"""What every strategy does, and the table of all. Each is imported only when it is chosen."""

from abc import ABC, abstractmethod
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from earley.errors import StrategyError
from earley.parsing.classroom.traces import Layout, Trace
from earley.parsing.engine import Engine
from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Forest
from earley.parsing.forest.resolution import resolve
from earley.parsing.trees import Application, Tree
from earley.parsing.words.lexicons import Lexicon
from earley.parsing.words.tokens import Sentence
from fstruct import LimitError
from grammar.grammar import NOT_FOR_TYPED

if TYPE_CHECKING:
    from earley.deduction import Schema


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

STRATEGIES = list(_TABLE)
FAMILIES: dict[str, list[str]] = {}  # the names of the strategies, by what they parse with
for _name, (_family, _, _) in _TABLE.items():
    FAMILIES.setdefault(_family, []).append(_name)


class ParserOptions(NamedTuple):
    """What the caller of `Parser` has chosen; see there."""

    strategy: "str | type[Schema]"
    greedy: bool
    kind: str | None
    lookahead: int | None
    lexicon: Lexicon | bool


class Parse(NamedTuple):
    """What a strategy has found for one sentence.

    Usually that is the `forest`. But a strategy may find the `best` derivation without it. `Result`
    then builds the forest only when it is asked for more than the first tree.
    """

    forest: Forest | None
    best: list[Application] | None = None
    is_quick_to_count: bool = True
    error: LimitError | None = None

    @property
    def is_accepted(self) -> bool:
        return self.forest is None or self.forest.readings > 0


NOTHING_FOUND = Parse(Forest([], 0))


class Strategy(ABC):
    """The interface through which `Parser` uses a parsing algorithm."""

    def __init__(self, engine: Engine, options: ParserOptions) -> None:
        self.name = options.strategy if isinstance(options.strategy, str) else options.strategy.name
        self.engine = engine
        self.grammar = engine.grammar
        self.limits = engine.limits

    @abstractmethod
    def forest(self, sentence: Sentence) -> Forest:
        """Return the forest of the readings that the strategy finds for `sentence`."""

    @abstractmethod
    def trace(self, sentence: Sentence) -> Trace:
        """Return the steps that the strategy takes on `sentence`."""

    def parse(self, sentence: Sentence) -> Parse:
        return Parse(self.forest(sentence))

    def first_tree(self, forest: Forest) -> Tree | None:
        for derivation in derivations(forest, self.grammar, True, self.limits):
            return resolve(derivation, self.grammar, self.limits)
        return None

    def new_trace(
        self, sentence: Sentence, layout: Layout, steps: Any, tree: Tree | None, **more: Any
    ) -> Trace:
        text, tokens, unknown = sentence.text, sentence.tokens, tuple(sentence.unknown_words)
        return Trace(self.name, text, tokens, layout, steps, tree, unknown, **more)


def strategy_for(options: ParserOptions, engine: Engine) -> Strategy:
    """Raises `StrategyError` if the strategy is unknown, rejects an option, or would loop."""
    _check_options(options)
    if engine.grammar.is_typed and options.strategy != "earley":
        raise StrategyError(NOT_FOR_TYPED["strategy"])
    # A schema of the user's own is run like those of the classroom.
    name = options.strategy if isinstance(options.strategy, str) else "earley-textbook"
    if name not in _TABLE:
        raise StrategyError(f"there is no strategy {name!r}; choose from {', '.join(STRATEGIES)}")
    _, module, class_name = _TABLE[name]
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
