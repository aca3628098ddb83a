"""`Parser`: the way in for programs."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from earley.engine import Engine
from earley.forest.nodes import Forest
from earley.result import Result
from earley.sentence import Sentence, spellings
from fstruct import FStruct, LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar

if TYPE_CHECKING:
    from earley.diagnosis.diagnoser import Diagnoser


class Parser:
    """Parses sentences with one grammar. It gets faster as it goes, and threads may share it."""

    def __init__(
        self,
        grammar: Grammar,
        *,
        start: str | FStruct | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        """`start` replaces the grammar's start category: `"NP"`, or `"NP[CASE=nom]"`."""
        if not isinstance(grammar, Grammar):
            kind = type(grammar).__name__
            raise TypeError(f"expected a Grammar, not {kind}; use Grammar.load or from_string")
        self.grammar = grammar if start is None else grammar.with_start(start)
        self.limits = limits
        self._engine = Engine(self.grammar, limits)

    def parse(self, sentence: str | Sequence[str], *, exact: bool = False) -> Result:
        """The readings of `sentence`. Raises `LimitError`, but nothing for an unknown word.

        A string is taken as people type it. With `exact` it is only split at white space, and
        a list of tokens is always taken as it is.
        """
        ways = spellings(sentence, self.grammar, exact)
        for way in ways:
            if (forest := self._forest(way)).readings:
                return Result(self, [way], forest)
        return Result(self, ways, forest)

    def _forest(self, sentence: Sentence) -> Forest:
        if len(sentence.tokens) > self.limits.max_sentence_length:
            reason = f"the sentence has more than {self.limits.max_sentence_length} tokens"
            raise LimitError("max_sentence_length", reason)
        return Forest([], 0) if sentence.unknown else self._engine.forest(sentence.matches)

    @cached_property
    def _diagnoser(self) -> "Diagnoser":
        from earley.diagnosis.diagnoser import Diagnoser  # an accepted sentence starts sooner

        return Diagnoser(self._engine)
