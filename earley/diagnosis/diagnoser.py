"""`Diagnoser`: the questions that `Result` asks about a sentence. Each engine has a diagnoser."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from earley.diagnosis.data import Diagnosis
from earley.diagnosis.feature_diagnoser import FeatureDiagnoser
from earley.parsing.chart.engine import ChartEngine
from earley.parsing.engine import Engine
from earley.parsing.trees import Tree
from earley.parsing.words.tokens import Sentence


class Diagnoser(Protocol):
    """Diagnoses the sentences of one grammar. The limit `max_search_steps` bounds each search.

    The `tokenizations` of a sentence differ in the capitals of their first word, and any of them
    may be the one that was meant.
    """

    def why_rejected(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        """Return at most `limit` explanations, and as many corrections."""

    def why_rejected_in_full(self, tokenizations: Sequence[Sentence], limit: int) -> Diagnosis:
        """The same, but the search for clashes gets all its steps even beside a correction."""

    def why_not_accepted(self, tokenizations: Sequence[Sentence]) -> Diagnosis:
        """Return the best explanation for a rejected sentence that is right, and no correction."""

    def why_not_more(self, sentence: Sentence, count: int | float) -> Diagnosis:
        """Return the nearest further analysis of a sentence with `count` readings."""

    def why_accepted(
        self, sentence: Sentence, count: int | float, tree: Tree, good_trees: Iterable[Tree]
    ) -> Diagnosis:
        """Return why a wrong sentence has the reading `tree`. What `good_trees` do is harmless."""


def diagnoser_for(engine: Engine, base: Diagnoser | None = None) -> Diagnoser:
    """If `engine` only adds rules to the grammar of `base`, the two diagnosers share some work."""
    if isinstance(engine, ChartEngine):
        return FeatureDiagnoser(engine, base if isinstance(base, FeatureDiagnoser) else None)
    # These are slow to import, and most grammars do not need them.
    from earley.diagnosis.typed.diagnoser import TypedDiagnoser
    from earley.parsing.typed.engine import TypedEngine

    assert isinstance(engine, TypedEngine)
    return TypedDiagnoser(engine)
