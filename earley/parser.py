"""`Parser`: the main entry point of the library."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, cast

from earley.errors import StrategyError
from earley.parsing.chart.engine import ChartEngine
from earley.parsing.engine import engine_for
from earley.parsing.forest.nodes import Forest
from earley.parsing.words.extended_grammar import ExtendedGrammar
from earley.parsing.words.lexicons import Lexicon, outside_lexicon
from earley.parsing.words.tokens import Sentence, check_length
from earley.result import Result
from earley.strategies.base import Strategy
from earley.strategies.registry import Choice, strategy_for, with_table
from fstruct import FStruct, LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar, Rule
from grammar.grammar import require_grammar, require_untyped

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from earley.deduction import Schema
    from earley.diagnosis.diagnoser import Diagnoser
    from earley.parsing.classroom.traces import Trace
    from earley.parsing.typed.engine import TypedEngine

_ASSUMED_WORKERS = 16


class Parser:
    """Parses sentences with one grammar.

    It caches its work, so later sentences are parsed faster. Threads may share one parser.
    """

    def __init__(
        self,
        grammar: Grammar,
        *,
        start: str | FStruct | None = None,
        strategy: "str | type[Schema]" = "earley",
        greedy: bool = False,
        lexicon: Lexicon | bool = True,
        limits: Limits = DEFAULT_LIMITS,
        lookahead: int | None = None,
        kind: str | None = None,
    ) -> None:
        """Make a parser for `grammar`.

        `start` replaces the grammar's start category: `"NP"`, or `"NP[CASE=nom]"`. In a typed
        grammar it is the name of a root, or a description in TDL.

        `strategy` is the name of an algorithm, or a `Schema` of your own. With `greedy`, a strategy
        with a stack does not backtrack. Raises `StrategyError` if the strategy would loop on this
        grammar, or if its table has a conflict. `lookahead` is the k of "ll". `kind` is the table
        of "lr" and "recursive-ascent": "lr0", "slr", "lalr" (the default) or "lr1".

        `lexicon` is asked for the words that the grammar does not have. By default it is the one
        that the grammar names with `%lexicon`.
        """
        require_grammar(grammar)
        if callable(lexicon):
            require_untyped(grammar, "an outside lexicon")
        engine = engine_for(grammar if start is None else grammar.with_start(start), limits)
        self._set_up(engine, with_table(strategy, kind, lookahead), greedy, lexicon)

    def _set_up(
        self, engine: ChartEngine, strategy: Choice, greedy: bool, lexicon: Lexicon | bool
    ) -> None:
        self._engine = engine
        self._lexicon = outside_lexicon(engine.grammar, lexicon)
        self._choice = strategy, greedy, lexicon
        self._strategy = strategy_for(strategy, engine, greedy)

    def __getstate__(self) -> tuple[Any, ...]:
        from earley.parsing.pickling import pack  # imported here to keep start-up short

        return pack(self._engine), *self._choice

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        from earley.parsing.pickling import unpack

        packed, *options = state
        self._set_up(unpack(packed), *options)

    @property
    def grammar(self) -> Grammar:
        return self._engine.grammar

    @property
    def limits(self) -> Limits:
        return self._engine.limits

    def parse(self, sentence: str | Sequence[str], *, exact: bool = False) -> Result:
        """Return the readings of `sentence`. May raise `LimitError`; an unknown word is no error.

        A string may have punctuation and a capital at its start, as people type it. With `exact` it
        is only split at white space. A list of tokens is always taken as it is.

        With probabilities, at first only the best reading may be worked out. Then it is the count,
        or a further tree, that may raise `LimitError`.
        """
        ways = self._tokenizations(sentence, exact)
        result = self._result_by(self, ways)
        if result or not self._lexicon:
            return result
        extended, tuned = self._with_outside_words(sentence, exact, ways[0])
        if tuned is not None and self._choice[0] == "earley":
            return tuned
        if extended is self:
            return result
        return self._result_by(extended, extended._engine.tokenizations(sentence, exact))

    def _result_by(self, parser: "Parser | _SentenceParser", ways: list[Sentence]) -> Result:
        """Parse with `parser`, which is this one or has more entries. See `_result`."""
        if self._choice[0] == "earley" and self.grammar.costs:
            from earley.parsing.viterbi.result import best_first_result  # only for probabilities
            from earley.parsing.viterbi.search import search_for

            search = search_for(self._engine)
            if search and (result := best_first_result(parser, search, ways)) is not None:
                return result
        return _result(parser, ways, parser._strategy.forest)

    def parse_many(
        self,
        sentences: Iterable[str | Sequence[str]],
        *,
        exact: bool = False,
        jobs: int | None = None,
        executor: "Executor | None" = None,
    ) -> Iterator[Result]:
        """Yield a result for each of `sentences`, in their order, as soon as it is ready.

        The work goes to `jobs` new processes, or to `executor`. If the executor has more than 16
        workers, give their number as `jobs`. A sentence that hits a limit does not end the batch:
        its result has an `error`.
        """
        if isinstance(sentences, str):
            raise TypeError("parse_many takes several sentences; for one, use parse")
        if jobs is not None and jobs < 1:
            raise ValueError(f"jobs must be at least 1, not {jobs}")
        work = partial(parse_or_refuse, self, exact=exact)
        if executor is None and jobs in (None, 1):
            return map(work, sentences)
        from earley.parsing.batches import in_order, in_processes  # slow to import

        if executor is None:
            return in_processes(work, sentences, jobs or 1)
        return in_order(work, sentences, executor, jobs or _ASSUMED_WORKERS)

    def trace(self, sentence: str | Sequence[str], *, exact: bool = False) -> "Trace":
        """Return the steps that the strategy takes on `sentence`. Arguments are as in `parse`."""
        if self.grammar.is_typed:
            raise StrategyError("a typed grammar has no traces; why explains a rejected sentence")
        ways = self._tokenizations(sentence, exact)
        parser: Parser | _SentenceParser = self
        if self._lexicon and not _tuned_result(self, ways):
            parser, _ = self._with_outside_words(sentence, exact, ways[0])
            ways = parser._engine.tokenizations(sentence, exact)
        accepted = (way for way in ways if len(ways) > 1 and _tuned_result(parser, [way]))
        return parser._strategy.trace(next(accepted, ways[0]))

    def _with_outside_words(
        self, sentence: str | Sequence[str], exact: bool, way: Sentence
    ) -> "tuple[Parser | _SentenceParser, Result | None]":
        """Return a parser with the outside lexicon's rules for `sentence`.

        If the lexicon has tried out these very rules, the tuned parser's result comes with it.
        """
        tried: list[tuple[Sequence[Rule], _SentenceParser, Result]] = []

        def parses(rules: Sequence[Rule]) -> bool:
            parser = _SentenceParser(self, way, rules)
            result = _tuned_result(parser, parser._engine.tokenizations(sentence, exact))
            tried[:] = [(rules, parser, result)]
            return bool(result)

        rules = self._lexicon.rules_for(way, parses) if self._lexicon else []
        if tried and tried[0][0] is rules:
            return tried[0][1:]
        # Even without rules, the lexicon may have a correction for an unknown word.
        return _SentenceParser(self, way, rules) if rules or way.unknown else self, None

    def _tokenizations(self, sentence: str | Sequence[str], exact: bool) -> list[Sentence]:
        ways = self._engine.tokenizations(sentence, exact)
        check_length(len(ways[0].tokens), self.limits)
        return ways

    @cached_property
    def _diagnoser(self) -> "Diagnoser":
        from earley.diagnosis.diagnoser import Diagnoser  # imported here to keep start-up short

        if not self.grammar.is_typed:
            return Diagnoser(self._engine)
        from earley.diagnosis.typed.diagnoser import TypedDiagnoser

        return TypedDiagnoser(cast("TypedEngine", self._engine))


class _SentenceParser:
    """A parser with rules from its outside lexicon, for one sentence.

    No other sentence sees those rules, so no answer depends on an earlier sentence.
    """

    def __init__(self, parser: Parser, sentence: Sentence, rules: Sequence[Rule]) -> None:
        assert parser._lexicon
        self._parser, self._lexicon, self._sentence = parser, parser._lexicon, sentence
        self.grammar = ExtendedGrammar(self._lexicon.grammar, rules)
        self.limits = parser.limits
        self._engine = parser._engine.extended(self.grammar)

    def __reduce__(self) -> tuple[Any, ...]:
        return _SentenceParser, (self._parser, self._sentence, self.grammar.added)

    @cached_property
    def _strategy(self) -> Strategy:
        if not self.grammar.added:
            return self._parser._strategy
        strategy, greedy, _ = self._parser._choice
        return strategy_for(strategy, self._engine, greedy)

    @cached_property
    def _diagnoser(self) -> "Diagnoser":
        rules = dict.fromkeys([*self.grammar.added, *self._lexicon.related_rules(self._sentence)])
        if not rules:
            return self._parser._diagnoser
        return self._parser._diagnoser.extended(ExtendedGrammar(self._lexicon.grammar, [*rules]))


def _result(
    parser: Parser | _SentenceParser, ways: list[Sentence], forest_of: Callable[[Sentence], Forest]
) -> Result:
    """Return the result for the first of `ways` that has a reading, or else for all of them."""
    for way in ways:
        forest = Forest([], 0) if way.unknown else forest_of(way)
        if forest.readings:
            return Result(parser, [way], forest)
    return Result(parser, ways, forest)


def _tuned_result(parser: Parser | _SentenceParser, ways: list[Sentence]) -> Result:
    return _result(parser, ways, lambda way: parser._engine.forest(way.matches))


def parse_or_refuse(parser: Parser, sentence: str | Sequence[str], exact: bool) -> Result:
    """Return `parser.parse(sentence)`, but store a `LimitError` in the result's `error`."""
    try:
        return parser.parse(sentence, exact=exact)
    except LimitError as error:
        refusal = LimitError(error.limit, error.reason)  # its traceback would keep the chart alive
    return Result(parser, parser._engine.tokenizations(sentence, exact), Forest([], 0), refusal)
