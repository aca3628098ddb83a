"""`Result`: what the parser has found out about one sentence."""

import itertools
import math
from collections.abc import Iterator, Sequence

from earley.forest.enumeration import derivations
from earley.forest.nodes import Constituent
from earley.resolution import resolve
from earley.sentence import Sentence
from earley.tree import Tree
from fstruct import Limits
from grammar import Grammar


class Result:
    """The readings of a sentence. It is false if there are none, and iterates over their trees."""

    def __init__(
        self,
        grammar: Grammar,
        limits: Limits,
        sentence: Sentence,
        roots: Sequence[Constituent],
        count: int | float,
    ) -> None:
        self._grammar = grammar
        self._limits = limits
        self._sentence = sentence
        self._roots = roots
        self.count = count
        """The exact number of readings: an int, or `math.inf`."""

    @property
    def sentence(self) -> str:
        """The sentence as it was given."""
        return self._sentence.text

    @property
    def tokens(self) -> list[str]:
        """The sentence as it was parsed. Spans and positions count these."""
        return list(self._sentence.tokens)

    @property
    def unknown_words(self) -> list[str]:
        """The tokens that the grammar does not have, each once."""
        tokens = self._sentence.tokens
        return list(dict.fromkeys(tokens[position] for position in self._sentence.unknown))

    def __bool__(self) -> bool:
        return self.count > 0

    def __iter__(self) -> Iterator[Tree]:
        return self.trees()

    def trees(self, *, cycles: bool = True) -> Iterator[Tree]:
        """Builds each tree when it is asked for. With an infinite count this never ends, unless
        `cycles` is false: then no node of a tree lies below itself."""
        grammar, limits = self._grammar, self._limits
        rounds = [0] if self.count < math.inf else itertools.count(1) if cycles else [1]
        for derivation in derivations(self._roots, grammar.rules, rounds, limits):
            yield resolve(derivation, grammar.start_graph, limits)

    def __repr__(self) -> str:
        is_printable = self.count == math.inf or self.count < 10**100  # Python limits the digits
        return f"<Result for {self.sentence!r}, count {self.count if is_printable else '> 1e100'}>"
