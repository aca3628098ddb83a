"""A parser with NLTK's interface, so that a notebook switches by changing one line."""

from collections.abc import Iterable, Iterator
from typing import Any

import nltk

from earley.nltk.conversion import from_nltk, hierarchies_in, nltk_tree
from earley.parser import Parser


class NltkParser(nltk.parse.api.ParserI):  # type: ignore[misc]
    """Takes the place of `ChartParser`, `FeatureChartParser`, their Earley versions, and
    `InsideChartParser`."""

    def __init__(
        self,
        grammar: Any,
        trace: int = 0,
        *,
        chart_class: Any = None,
        strategy: Any = "earley",
        beam_size: int = 0,
        trace_chart_width: int = 0,
    ) -> None:
        """Wrap the NLTK `grammar`. With `trace`, each parse prints its steps.

        `strategy` is the name of one of ours. A list of NLTK's chart rules is ignored, and so are
        the other options: they change only how NLTK finds the trees.
        """
        is_ours = isinstance(strategy, str | type)
        self._grammar = grammar
        self._trace = trace
        self._hierarchies = hierarchies_in(grammar)
        self.parser = Parser(from_nltk(grammar), strategy=strategy if is_ours else "earley")
        """Our own parser, for counts and explanations."""

    def grammar(self) -> Any:
        return self._grammar

    def parse(self, tokens: Iterable[str], tree_class: Any = nltk.Tree) -> Iterator[Any]:
        """Return an iterator over the NLTK trees of `tokens`.

        As in NLTK, an unknown word raises `ValueError`, and the iterator always ends: if there are
        infinitely many trees, it gives only those in which no node lies below itself.
        """
        tokens = list(tokens)
        self._grammar.check_coverage(tokens)
        if self._trace:
            print(self.parser.trace(tokens))
        trees = self.parser.parse(tokens).trees(cycles=False)
        features = isinstance(self._grammar, nltk.grammar.FeatureGrammar)
        return (nltk_tree(tree, features, self._hierarchies, tree_class) for tree in trees)


def load_parser(
    grammar_url: str, trace: int = 0, parser: Any = None, chart_class: Any = None, **load_args: Any
) -> NltkParser:
    """Like `nltk.load_parser`. NLTK reads the file; `parser` and `chart_class` are ignored."""
    load_args.pop("beam_size", None)
    return NltkParser(nltk.data.load(grammar_url, **load_args), trace)
