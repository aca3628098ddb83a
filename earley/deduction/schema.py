"""What a parsing schema consists of."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias, TypeVar

from earley.task import Task
from earley.traces import Layout
from grammar import Grammar, Rule

if TYPE_CHECKING:
    from earley.deduction.engine import Deduction
    from earley.forest.building import LocalTree

F = TypeVar("F", bound=Callable[..., Any])

Premise: TypeAlias = Callable[[Any], Hashable]
"""Gives None for an item that cannot be this premise. For one that can, it gives the key under
which the chart files it. The premises of one application have equal keys."""

Text: TypeAlias = str | Callable[[], str]
"""A function is called only if a trace needs the text."""


class Derived(NamedTuple):
    """A conclusion, with the rule of the grammar that builds it, or with a note for the trace."""

    item: Any
    rule: Rule | None = None
    note: Text = ""


class Remark(NamedTuple):
    """Stands in the place of a conclusion, and says why there is none."""

    text: Text
    is_clash: bool = False


def inference(*premises: Premise) -> Callable[[F], F]:
    """Makes a method an inference rule: it gets an item a premise, and yields conclusions."""

    def marked(method: F) -> F:
        method.premises = premises  # type: ignore[attr-defined]
        return method

    return marked


class Schema(Task, ABC):
    """Subclass it with axioms, inference rules and a goal. An instance parses one sentence.

    An item is any hashable value, and traces show its `str`. Trees are read off the proofs of
    `Item`s and `Phrase`s; with other items, a schema needs its own `local_trees` for that.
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
        """The agenda gives out lower ranks first. `premises` has the ranks of those."""
        return 0

    def admits(self, item: Any) -> bool:
        """Whether `item` may enter the chart."""
        return True

    def shows(self, item: Any) -> bool:
        """Whether a trace lists `item`."""
        return True

    def local_trees(self, deduction: "Deduction") -> "Iterable[LocalTree]":
        return deduction.local_trees()
