"""`Parser`: from a sentence to its readings, in four steps.

1. Words.   The sentence is cut into tokens, and these are matched with the words of the grammar.
            See `earley.parsing.words`.
2. Chart.   Earley's algorithm finds the phrases, and its Complete unifies their features.
            See `earley.parsing.chart`, or for the textbook's form `earley.deduction.schemata`.
3. Forest.  The phrases that are part of a reading form a packed forest, which is counted.
            See `earley.parsing.forest`.
4. Result.  `Result` unpacks the trees from the forest, one at a time. See `earley.result`.

An engine does these steps for one kind of grammar. A strategy can put another algorithm in the
place of step 2.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from earley.parsing.engine import engine_for
from earley.parsing.words.lexicons import Lexicon
from earley.pipeline import Pipeline
from earley.result import Result
from earley.strategies.base import NOTHING_FOUND, ParserOptions
from fstruct import FStruct, LimitError, Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar
from grammar.grammar import require_grammar

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from earley.deduction import Schema
    from earley.parsing.classroom.traces import Trace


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
        if start is not None:
            grammar = grammar.with_start(start)
        options = ParserOptions(strategy, greedy, kind, lookahead, lexicon)
        self.pipeline = Pipeline(engine_for(grammar, limits), options)

    @property
    def grammar(self) -> Grammar:
        return self.pipeline.engine.grammar

    @property
    def limits(self) -> Limits:
        return self.pipeline.engine.limits

    def parse(self, sentence: str | Sequence[str], *, exact: bool = False) -> Result:
        """Return the readings of `sentence`. May raise `LimitError`; an unknown word is no error.

        A string may have punctuation and a capital at its start, as people type it. With `exact` it
        is only split at white space. A list of tokens is always taken as it is.

        With probabilities, at first only the best reading may be worked out. Then it is the count,
        or a further tree, that may raise `LimitError`.
        """
        # The grammar's own words come first. Then an outside lexicon may add entries.
        for pipeline in self.pipeline.attempts(sentence, exact):
            tokenizations = pipeline.tokenizations(sentence, exact)  # 1. words
            for words in tokenizations:
                if words.unknown:
                    continue
                parse = pipeline.strategy.parse(words)  # 2. chart, and 3. forest
                if parse.is_accepted:
                    return Result(pipeline, [words], parse)  # 4. result
        return Result(pipeline, tokenizations, NOTHING_FOUND)

    def trace(self, sentence: str | Sequence[str], *, exact: bool = False) -> "Trace":
        """Return the steps that the strategy takes on `sentence`. Arguments are as in `parse`."""
        for pipeline in self.pipeline.attempts(sentence, exact):
            tokenizations = pipeline.tokenizations(sentence, exact)
            if len(tokenizations) == 1 and pipeline.lexicon is None:
                break  # there is nothing to choose
            for words in tokenizations:
                if pipeline.accepts(words):
                    return pipeline.strategy.trace(words)
        return pipeline.strategy.trace(tokenizations[0])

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
        from earley.parsing import batches  # slow to import

        if executor is None:
            return batches.in_processes(work, sentences, jobs or 1)
        return batches.in_order(work, sentences, executor, jobs or batches.ASSUMED_WORKERS)


def parse_or_refuse(parser: Parser, sentence: str | Sequence[str], exact: bool) -> Result:
    """Return `parser.parse(sentence)`, but store a `LimitError` in the result's `error`."""
    try:
        return parser.parse(sentence, exact=exact)
    except LimitError as error:
        tokenizations = parser.pipeline.engine.tokenizations(sentence, exact)
        return Result(parser.pipeline, tokenizations, NOTHING_FOUND._replace(error=error))
