"""Bounds on the work that one input may cause."""

from collections.abc import Callable
from dataclasses import dataclass

from fstruct.errors import LimitError


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Unification grammars can compute anything, so every kind of growth has a bound.

    Work that would exceed a bound raises `LimitError`. The defaults are far above normal use.
    """

    max_file_size: int = 50_000_000
    """Bytes in a grammar, suite or sentence file."""

    max_nesting: int = 200
    """Levels of brackets, macros, paradigms or includes in a text."""

    max_expansion: int = 1_000_000
    """Macros, paradigm entries and included lines of one grammar; rules that a transform makes."""

    max_sentence_length: int = 200_000
    """Tokens in a sentence."""

    max_chart_size: int = 5_000_000
    """Steps that the parser records for one sentence."""

    max_structure_depth: int = 500
    """Length of the longest path in a category that the parser builds."""

    max_structure_size: int = 10_000
    """Values in a category, or symbols in a term or sequence."""

    max_reduction_steps: int = 200_000
    """Steps that bring one logic term into normal form."""

    max_search_steps: int = 3_000_000
    """Steps of the search for why a sentence was rejected. After that, it reports what it has."""

    max_table_size: int = 300_000
    """Items, lookaheads and cells that are made for one LL or LR table."""


DEFAULT_LIMITS = Limits()


class Budget:
    """Counts the steps of one job, and raises `LimitError` when they go past a limit.

    Every loop whose length the input does not bound spends from a budget. A very fast loop may
    count by itself, and spend the sum from time to time.
    """

    __slots__ = ("_refusal", "left", "total")

    def __init__(self, total: int, refusal: Callable[[], LimitError]) -> None:
        """Allow `total` steps. `refusal` makes the error, and is called only when it is needed."""
        self.total = total
        self.left = total
        self._refusal = refusal

    @classmethod
    def of(cls, limits: Limits, limit: str, reason: str) -> "Budget":
        """Allow as many steps as the field `limit` of `limits` says."""
        return cls(getattr(limits, limit), lambda: LimitError(limit, reason))

    @property
    def used(self) -> int:
        return self.total - self.left

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise self._refusal()
