"""The features of one tree, computed when they are first read."""

from collections.abc import Iterator
from contextlib import suppress

from earley.parsing.forest.local_steps import (
    LargeCategoryError,
    LocalSteps,
    NodeCategory,
    UpwardStep,
)
from earley.parsing.forest.whole_trees import unify_derivation
from earley.parsing.trees.nodes import building
from earley.parsing.trees.values import TreeValues
from fstruct.notation.writer import Writer
from fstruct.values.graph import VARIABLE, Graph
from grammar import Rule


class LazyValues(TreeValues):
    """The values of the tree with these `rules`, which are in preorder and have no formula.

    The root needs only the pass upwards, and any other node both passes; see `local_steps`. Where a
    category is too large for them, the whole derivation is unified instead. A field is set only
    when its value is complete, so threads may read one tree at the same time.
    """

    __slots__ = ("_downward", "_rules", "_steps", "_upward", "_whole")

    def __init__(self, rules: list[Rule], steps: LocalSteps) -> None:
        self._rules = rules
        self._steps = steps
        self._upward: list[UpwardStep] | None = None
        self._downward: list[NodeCategory] | None = None
        self._whole: Graph | None = None

    def whole(self) -> Graph:
        if self._whole is None:
            with building(len(self._rules)):
                self._whole = unify_derivation(self._rules, self._steps.start, self._steps.limits)
        return self._whole

    def category(self, position: int) -> Graph:
        found = self._downward[position] if self._downward else self._resolved(position)
        return found.graph if found else super().category(position)

    def features(self, position: int) -> Graph:
        found = self._downward[position] if self._downward else self._resolved(position)
        return found.features if found else super().features(position)

    def labels(self, positions: range) -> Iterator[str]:
        with building(len(self._rules)):
            if self._downward is None and self._whole is None:
                with suppress(LargeCategoryError):
                    self._pass_down()
            if self._downward is None:
                return super().labels(positions)
            categories = self._downward[positions.start : positions.stop]
            if any(category.variables for category in set(categories)):
                return iter(self._labels(categories[0], positions))
            return (category.template.format() for category in categories)

    def _resolved(self, position: int) -> NodeCategory | None:
        """Compute the category of a node. Return None if it is to be read from the whole graph."""
        if self._whole is None:
            with suppress(LargeCategoryError), building(len(self._rules)):
                return self._pass_down()[position] if position else self._root()
            self.whole()
        return None

    def _root(self) -> NodeCategory:
        return self._steps.root(self._pass_up()[0].mother)

    def _pass_up(self) -> list[UpwardStep]:
        """Return the upward step of each node, in preorder."""
        if self._upward is None:
            up, steps = self._steps.up, []
            finished: list[NodeCategory] = []  # the leftmost is on top
            for rule in reversed(self._rules):
                daughters: tuple[NodeCategory, ...] = ()
                if rule.word is None and (count := len(rule.graph.roots) - 1):
                    daughters = tuple(finished[: -count - 1 : -1])
                    del finished[-count:]
                steps.append(step := up(rule, daughters))
                finished.append(step.mother)
            self._upward = steps[::-1]
        return self._upward

    def _pass_down(self) -> list[NodeCategory]:
        """Return the resolved category of each node, in preorder."""
        categories, waiting = [], [self._root()]
        for step in self._pass_up():
            categories.append(mother := waiting.pop())
            if step.daughters:
                below = step.downward.get(mother) or self._steps.down(step, mother)
                for daughter in below.daughters:
                    waiting.append(daughter.category)
        self._downward = categories
        return categories

    def _labels(self, top: NodeCategory, positions: range) -> list[str]:
        """Return the labels of the subtree at `positions`, whose resolved category is `top`."""
        total = len(top.variables)  # the variables are numbered through the whole subtree
        waiting = [(top, list(range(total)))]
        nodes = []
        for step in self._pass_up()[positions.start : positions.stop]:
            nodes.append(node := waiting.pop())
            if step.daughters:
                mother, numbers = node
                below = step.downward.get(mother) or self._steps.down(step, mother)
                numbers = [*numbers, *range(total, total + below.new_variables)]
                total += below.new_variables
                for category, variables in below.daughters:
                    waiting.append((category, [numbers[at] for at in variables]))
        name_of = Writer(Graph((), (VARIABLE,) * total)).variable
        return [category.template.format(*map(name_of, numbers)) for category, numbers in nodes]
