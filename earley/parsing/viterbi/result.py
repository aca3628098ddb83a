"""A result that has its best tree at once, and builds its forest only when that is needed."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Protocol

from earley.parsing.chart.engine import ChartEngine
from earley.parsing.forest.enumeration import derivations
from earley.parsing.forest.nodes import Forest
from earley.parsing.forest.resolution import resolve
from earley.parsing.trees import Tree
from earley.parsing.viterbi.search import BestDerivation, BestSearch
from earley.parsing.words.tokens import Sentence
from earley.result import Result, ResultOrigin
from fstruct import LimitError

_FEW_STEPS = 10_000
"""After a search of at most so many steps, the forest takes about a tenth of a second or less."""


class _Origin(ResultOrigin, Protocol):
    @property
    def _engine(self) -> ChartEngine: ...


class BestFirstResult(Result):
    """The result for a sentence whose best derivation is known.

    Its truth and its first tree need no forest. All else builds one, and so may raise `LimitError`.
    The first tree is the same whether the forest has been built or not.
    """

    _parser: _Origin

    def __init__(self, parser: _Origin, sentence: Sentence, best: BestDerivation) -> None:
        super().__init__(parser, [sentence], Forest([], 0))
        self._best = best
        self._has_forest = False
        self._refusal: tuple[str, str] | None = None
        """The limit that the forest has hit, and the reason. It is not tried again."""

    @property
    def error(self) -> LimitError | None:
        """The limit that counting hits, or None. To find out, this builds the forest."""
        with suppress(LimitError):
            self._build_forest()
        return LimitError(*self._refusal) if self._refusal else None

    @property
    def count(self) -> int | float:
        """The exact number of readings: an int, or `math.inf`. May raise `LimitError`."""
        self._build_forest()
        return super().count

    @property
    def _forest(self) -> Forest:
        self._build_forest()
        return super()._forest

    @property
    def _is_quick_to_count(self) -> bool:
        return self._best.steps <= _FEW_STEPS

    def _build_forest(self) -> None:
        if not (self._has_forest or self._refusal):
            try:
                forest = self._parser._engine.forest(self._sentence.matches)
            except LimitError as error:  # not kept, since its traceback would keep the chart alive
                self._refusal = error.limit, error.reason
            else:
                self._stored, self._count, self._has_forest = forest, forest.readings, True
        if self._refusal:
            raise LimitError(*self._refusal)

    def __bool__(self) -> bool:
        return True

    def trees(self, *, cycles: bool = True) -> Iterator[Tree]:
        # The best derivation has no node below itself, so it may come first without `cycles` too.
        grammar, limits = self._parser.grammar, self._parser.limits
        yield resolve(self._best.derivation, grammar, limits)
        # Among equally probable derivations the forest has its own order, so ours may come later.
        for derivation in derivations(self._forest, grammar, cycles, limits):
            if derivation != self._best.derivation:
                yield resolve(derivation, grammar, limits)

    def __repr__(self) -> str:
        if self._has_forest or self._is_quick_to_count:
            with suppress(LimitError):
                self._build_forest()
                return super().__repr__()
        return f"<Result for {self.sentence!r}, not counted>"


def best_first_result(
    parser: _Origin, search: BestSearch, ways: Sequence[Sentence]
) -> Result | None:
    """Return the result for the first of `ways` that has a reading, or else for all of them.

    Return None if `search` cannot tell. A forest may still do so within the limits.
    """
    for way in ways:
        if way.unknown:
            continue
        if not search.suits(way.matches, parser.grammar):
            return None
        try:
            best = search.best(way.matches, parser.grammar, parser.limits)
        except LimitError:
            return None
        if best:
            return BestFirstResult(parser, way, best)
    return Result(parser, ways, Forest([], 0))
