"""What an algorithm did with a sentence, as plain data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from earley.parsing.displayable import Displayable
from earley.parsing.trees import Tree

Layout: TypeAlias = Literal["sets", "triangle", "rounds", "list", "stack"]


@dataclass(frozen=True)
class ChartStep:
    """One item in the trace of a chart. Steps are numbered from 1.

    `premises` are the numbers of the steps in its first proof.
    """

    number: int
    operation: str
    item: str
    start: int
    end: int
    category: str
    premises: tuple[int, ...]
    group: int
    """Its state set, the width of its cell, or its round."""
    is_complete: bool
    other_proofs: tuple[tuple[int, ...], ...] = ()
    remarks: tuple[str, ...] = ()
    """The unification that built it; the clashes and the dropped predictions that it led to."""
    dotted_rule: str = ""
    """For an item in progress, its rule without features, such as `NP → Det • N`."""
    failed_remarks: tuple[str, ...] = ()
    """Those of `remarks` that tell of a failed unification."""


class Sketch(NamedTuple):
    """A tree that may be unfinished."""

    label: str
    children: "tuple[Sketch, ...]" = ()
    is_word: bool = False


class GraphNode(NamedTuple):
    state: int
    position: int
    is_top: bool
    """Whether a stack ends here that still has something to do."""
    is_dead: bool
    """Whether this step has led here, and nothing can follow."""


class GraphEdge(NamedTuple):
    """A word or a phrase between two nodes. `below` and `above` are indices of nodes."""

    below: int
    above: int
    name: str
    categories: tuple[str, ...]
    """The phrases with their features. A word has none."""
    is_new: bool
    """Whether this step has made the edge, or has added to it."""


class StackGraph(NamedTuple):
    """The graph of the stacks that are still in use. The first node is the bottom."""

    nodes: tuple[GraphNode, ...]
    edges: tuple[GraphEdge, ...]


@dataclass(frozen=True)
class StackStep:
    """An action, and the stack and the input after it. `number` runs 1, 2, 3, 2a, 3a, …"""

    number: str
    depth: int
    action: str
    stack: tuple[str, ...]
    input: tuple[str, ...]
    start: int
    end: int
    category: str
    dead_end: bool
    """Whether the search came back from here: the step is not on the successful path."""
    failure: str | None = None
    """At the last step of a dead end, why nothing can follow."""
    make_trees: Callable[[], Sequence[Sketch]] = field(default=tuple, compare=False, repr=False)
    """The trees of all steps together are large and seldom shown, so they are made on demand."""
    graph: StackGraph | None = None
    """With glr, all the stacks. `stack` is then one of those that the action has worked on."""
    lookahead: int | None = None
    """For a prediction of ll-star, how many tokens it looked at. The end counts as one."""

    @property
    def trees(self) -> tuple[Sketch, ...]:
        """The partial trees on the stack."""
        return tuple(self.make_trees())


class Work(NamedTuple):
    """What one inference rule did: its new items, all its applications, and those that clashed."""

    items: int
    applications: int
    clashes: int


@dataclass(frozen=True)
class Trace(Displayable):
    """The steps that a strategy took on one sentence. `print` shows them as text."""

    strategy: str
    sentence: str
    tokens: tuple[str, ...]
    layout: Layout
    steps: tuple[ChartStep, ...] | tuple[StackStep, ...]
    tree: Tree | None
    """The first reading that was found."""
    unknown_words: tuple[str, ...] = ()
    goal: int | None = None
    """The number of the first step that is a goal."""
    work: dict[str, Work] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def accepted(self) -> bool:
        return self.tree is not None or self.goal is not None

    def narrowed(
        self, span: tuple[int, int] | None = None, category: str | None = None
    ) -> list[ChartStep | StackStep]:
        """The steps that lie within `span`, and that build `category`."""
        first, last = span or (0, len(self.tokens))
        return [
            step
            for step in self.steps
            if first <= step.start and step.end <= last and category in (None, step.category)
        ]
