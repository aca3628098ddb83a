"""What a parsing schema consists of."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from typing import Any, ClassVar, TypeAlias, TypeVar

from earley.deduction.proofs import ProofChart
from earley.parsing.classroom.grammar_and_sentence import GrammarAndSentence
from earley.parsing.classroom.traces import Layout
from earley.parsing.forest.building import LocalTree
from grammar import Grammar

F = TypeVar("F", bound=Callable[..., Any])

Premise: TypeAlias = Callable[[Any], Hashable]
"""A function that tests whether an item can be one premise of an inference rule.

It returns None if not, and otherwise a key. The engine combines only items with equal keys.
"""


def inference(*premises: Premise) -> Callable[[F], F]:
    """Return a decorator that makes a method an inference rule with these `premises`.

    The method gets one item for each premise, and yields the conclusions.
    """

    def marked(method: F) -> F:
        method.premises = premises  # type: ignore[attr-defined]
        return method

    return marked


class Schema(GrammarAndSentence, ABC):
    """A parsing algorithm as deduction. An instance parses one sentence.

    Subclass it with axioms, inference rules and a goal. An item is any hashable value, and traces
    show its `str`. Trees are read off the proofs of `Item`s and `Phrase`s; with other items, a
    schema needs its own `local_trees` for that.
    """

    name: ClassVar[str] = "schema"
    layout: ClassVar[Layout] = "list"

    @classmethod
    def check(cls, grammar: Grammar) -> None:
        """Raises `StrategyError` for a grammar on which the schema would never end."""

    @abstractmethod
    def axioms(self) -> Iterable[Any]:
        """The items to begin with."""

    @abstractmethod
    def is_goal(self, item: Any) -> bool:
        """Whether `item` proves that the grammar accepts the sentence."""

    def rank(self, item: Any, premises: list[int]) -> int:
        """Return the rank of `item`, given those of its `premises`. Low ranks are used first."""
        return 0

    def admits(self, item: Any) -> bool:
        """Whether `item` may enter the chart."""
        return True

    def shows(self, item: Any) -> bool:
        """Whether a trace lists `item`."""
        return True

    def notes(self) -> Iterable[str]:
        """What a reader of the trace should know besides the items."""
        return ()

    def local_trees(self, deduction: ProofChart) -> Iterable[LocalTree]:
        """Read the local trees off the proofs."""
        return deduction.local_trees()
