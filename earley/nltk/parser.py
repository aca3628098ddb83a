"""A parser with NLTK's interface, so that a notebook switches by changing one line."""

import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import nltk

from earley.nltk.inward import from_nltk
from earley.nltk.outward import to_nltk
from earley.parser import Parser


class NltkParser(nltk.parse.api.ParserI):  # type: ignore[misc]
    """Takes the place of `ChartParser`, `FeatureChartParser`, their Earley versions, and
    `InsideChartParser`."""

    def __init__(self, grammar: Any, trace: int = 0, *, chart_class: Any = None) -> None:
        """Wrap the NLTK `grammar`. `chart_class` is ignored: `@x` always becomes a new variable."""
        if trace:
            warnings.warn("trace is ignored; `earley trace` shows the steps", stacklevel=2)
        self._grammar = grammar
        self.parser = Parser(from_nltk(grammar))
        """Our own parser, for counts and explanations."""

    def grammar(self) -> Any:
        return self._grammar

    def parse(self, tokens: Iterable[str]) -> Iterator[Any]:
        """Return an iterator over the NLTK trees of `tokens`.

        As in NLTK, an unknown word raises `ValueError`, and the iterator always ends: if there are
        infinitely many trees, it gives only those in which no node lies below itself.
        """
        tokens = list(tokens)
        self._grammar.check_coverage(tokens)
        trees = self.parser.parse(tokens).trees(cycles=False)
        features = isinstance(self._grammar, nltk.grammar.FeatureGrammar)
        return (to_nltk(tree, features=features) for tree in trees)


def load_parser(
    grammar_url: str, trace: int = 0, parser: Any = None, chart_class: Any = None, **load_args: Any
) -> NltkParser:
    """Like `nltk.load_parser`. NLTK reads the file; `parser` and `chart_class` are ignored."""
    return NltkParser(nltk.data.load(grammar_url, **load_args), trace)
