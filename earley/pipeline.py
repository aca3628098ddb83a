"""`Pipeline`: the parts that a `Parser` is made of, and that its results still need."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from earley.parsing.chart.engine import ChartEngine
from earley.parsing.engine import Engine
from earley.parsing.words.extended_grammar import ExtendedGrammar
from earley.parsing.words.lexicons import outside_lexicon
from earley.parsing.words.tokens import Sentence, check_length
from earley.strategies.base import ParserOptions, Strategy
from earley.strategies.registry import strategy_for
from grammar import Rule

if TYPE_CHECKING:
    from earley.diagnosis.diagnoser import Diagnoser


class Pipeline:
    """The `engine` of one grammar, with its outside `lexicon`, `strategy` and `diagnoser`."""

    def __init__(self, engine: Engine, options: ParserOptions) -> None:
        self.engine = engine
        self.options = options
        self.lexicon = outside_lexicon(engine.grammar, options.lexicon)
        self.strategy = strategy_for(options, engine)

    @cached_property
    def diagnoser(self) -> "Diagnoser":
        from earley.diagnosis.diagnoser import diagnoser_for  # slow to import

        return diagnoser_for(self.engine)

    def tokenizations(self, sentence: str | Sequence[str], exact: bool) -> list[Sentence]:
        """Return the ways to cut `sentence` into words, in the order in which to try them."""
        tokenizations = self.engine.tokenizations(sentence, exact)
        check_length(len(tokenizations[0].tokens), self.engine.limits)
        return tokenizations

    def accepts(self, words: Sentence) -> bool:
        """Return whether `words` has a reading. A greedy strategy may still miss it."""
        return not words.unknown and self.engine.forest(words.matches).readings > 0

    def attempts(self, sentence: str | Sequence[str], exact: bool) -> "Iterator[Pipeline]":
        """Yield this pipeline, and then one for each set of rules that the lexicon offers."""
        yield self
        if self.lexicon is None:
            return
        words = self.tokenizations(sentence, exact)[0]

        def parses(rules: Sequence[Rule]) -> bool:
            extended = _ExtendedPipeline(self, words, rules)
            return any(map(extended.accepts, extended.tokenizations(sentence, exact)))

        for rules in self.lexicon.offers(words, parses):
            # Even without rules, the lexicon may have a correction for an unknown word.
            if rules or words.unknown:
                yield _ExtendedPipeline(self, words, rules)

    def __reduce__(self) -> tuple[Any, ...]:
        from earley.parsing.pickling import PackedEngine  # slow to import

        return Pipeline, (PackedEngine(self.engine), self.options)


class _ExtendedPipeline(Pipeline):
    """The pipeline `base`, with `rules` from its outside lexicon for one `sentence`.

    No other sentence sees those rules, so no answer depends on an earlier sentence.
    """

    def __init__(self, base: Pipeline, sentence: Sentence, rules: Sequence[Rule]) -> None:
        assert base.lexicon
        assert isinstance(base.engine, ChartEngine)
        self.engine = base.engine.extended(ExtendedGrammar(base.lexicon.grammar, rules))
        self.options = base.options
        self.lexicon = base.lexicon
        self._base = base
        self._sentence = sentence
        self._rules = rules

    @cached_property
    def strategy(self) -> Strategy:  # type: ignore[override]
        if not self._rules:
            return self._base.strategy
        return strategy_for(self.options, self.engine)

    @cached_property
    def diagnoser(self) -> "Diagnoser":
        from earley.diagnosis.diagnoser import diagnoser_for

        assert self.lexicon
        rules = list(dict.fromkeys([*self._rules, *self.lexicon.related_rules(self._sentence)]))
        if not rules:
            return self._base.diagnoser
        extended = _ExtendedPipeline(self._base, self._sentence, rules)
        return diagnoser_for(extended.engine, self._base.diagnoser)

    def __reduce__(self) -> tuple[Any, ...]:
        return _ExtendedPipeline, (self._base, self._sentence, self._rules)
