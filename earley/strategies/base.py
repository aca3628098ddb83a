"""What every parsing strategy does."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, NamedTuple

from earley.parsing.classroom.traces import Layout, Trace
from earley.parsing.engine import Engine
from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Forest
from earley.parsing.forest.resolution import resolve
from earley.parsing.trees import Application, Tree
from earley.parsing.words.lexicons import Lexicon
from earley.parsing.words.tokens import Sentence
from fstruct import LimitError

if TYPE_CHECKING:
    from earley.deduction import Schema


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
