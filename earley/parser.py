"""`Parser`: the way in for programs."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from earley.engine import Engine
from earley.forest.nodes import Forest
from earley.lexicons import Lexicon, named_lexicon, outside_entries
from earley.result import Result
from earley.sentence import Sentence, spellings
from earley.strategies import strategy_for
from earley.traces import Trace
from fstruct import FStruct, LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar
from grammar.memory import collector_paused

if TYPE_CHECKING:
    from earley.deduction import Schema
    from earley.diagnosis.diagnoser import Diagnoser


class Parser:
    """Parses sentences with one grammar. It gets faster as it goes, and threads may share it."""

    def __init__(
        self,
        grammar: Grammar,
        *,
        start: str | FStruct | None = None,
        strategy: "str | type[Schema]" = "earley",
        greedy: bool = False,
        lexicon: Lexicon | bool = True,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        """`start` replaces the grammar's start category: `"NP"`, or `"NP[CASE=nom]"`.

        `strategy` is the name of a classroom algorithm, or a `Schema` of your own. A `greedy` one
        does not backtrack. Raises `StrategyError` where it would loop on this grammar.

        `lexicon` is asked for the words that the grammar does not have. By default it is the one
        that the grammar names with `%lexicon`, if that is installed.
        """
        if not isinstance(grammar, Grammar):
            kind = type(grammar).__name__
            raise TypeError(f"expected a Grammar, not {kind}; use Grammar.load or from_string")
        self.grammar = grammar if start is None else grammar.with_start(start)
        self.limits = limits
        self._engine = Engine(self.grammar, limits)
        self._strategy = strategy_for(strategy, self._engine, greedy)
        self._choice = strategy, greedy
        self._lexicon = named_lexicon(grammar) if lexicon is True else lexicon or None

    def parse(self, sentence: str | Sequence[str], *, exact: bool = False) -> Result:
        """The readings of `sentence`. Raises `LimitError`, but nothing for an unknown word.

        A string is taken as people type it. With `exact` it is only split at white space, and
        a list of tokens is always taken as it is.
        """
        ways = self._spellings(sentence, exact)
        if extended := self._with_outside_words(ways[0]):
            return extended.parse(sentence, exact=exact)
        for way in ways:
            forest = Forest([], 0) if way.unknown else self._strategy.forest(way)
            if forest.readings:
                return Result(self, [way], forest)
        return Result(self, ways, forest)

    def trace(self, sentence: str | Sequence[str], *, exact: bool = False) -> Trace:
        """What the parser's strategy does with `sentence`, step by step. See `parse`."""
        ways = self._spellings(sentence, exact)
        if extended := self._with_outside_words(ways[0]):
            return extended.trace(sentence, exact=exact)
        accepted = (way for way in ways if len(ways) > 1 and self._engine.forest(way).readings)
        return self._strategy.trace(next(accepted, ways[0]))

    def _with_outside_words(self, sentence: Sentence) -> "Parser | None":
        """A parser for this sentence alone, so that no answer depends on an earlier sentence."""
        unknown = (sentence.tokens[position] for position in sentence.unknown)
        entries = outside_entries(unknown, self._lexicon, self.grammar) if self._lexicon else []
        if not entries:
            return None
        with collector_paused():
            grammar = self.grammar.with_rules([*self.grammar.rules, *entries])
        grammar.start_source = self.grammar.start_source
        strategy, greedy = self._choice
        return Parser(grammar, strategy=strategy, greedy=greedy, lexicon=False, limits=self.limits)

    def _spellings(self, sentence: str | Sequence[str], exact: bool) -> list[Sentence]:
        ways = spellings(sentence, self.grammar, exact)
        if len(ways[0].tokens) > self.limits.max_sentence_length:
            reason = f"the sentence has more than {self.limits.max_sentence_length} tokens"
            raise LimitError("max_sentence_length", reason)
        return ways

    @cached_property
    def _diagnoser(self) -> "Diagnoser":
        from earley.diagnosis.diagnoser import Diagnoser  # an accepted sentence starts sooner

        return Diagnoser(self._engine)
