"""`Engine`: what `Parser` needs for one kind of grammar.

There are two engines: `chart.engine` for feature grammars and plain ones, and `typed.engine` for
grammars in TDL. What the second cannot do is listed in `grammar.grammar.NOT_FOR_TYPED`.
"""

import threading
from collections.abc import Iterator, Sequence
from typing import Protocol

from earley.parsing.chart.engine import ChartEngine
from earley.parsing.forest.nodes import Forest
from earley.parsing.trees import Tree
from earley.parsing.words.tokens import Matches, Sentence
from fstruct import Limits
from grammar import Grammar


class Engine(Protocol):
    """Parses with one grammar, and keeps its tables from one sentence to the next."""

    grammar: Grammar
    limits: Limits
    lock: threading.RLock  # lets one thread at a time use the tables

    def tokenizations(self, sentence: str | Sequence[str], exact: bool) -> list[Sentence]:
        """Return the ways to cut `sentence` into words, best first. There is at least one."""

    def forest(self, words: Matches) -> Forest:
        """Fill a chart, and return the counted forest."""

    def trees(self, forest: Forest, sentence: Sentence, cycles: bool) -> Iterator[Tree]:
        """Yield the trees of `forest`. Without `cycles`, no node lies below itself."""


def engine_for(grammar: Grammar, limits: Limits) -> Engine:
    if not grammar.is_typed:
        return ChartEngine(grammar, limits)
    from earley.parsing.typed.engine import TypedEngine  # slow to import

    return TypedEngine(grammar, limits)
