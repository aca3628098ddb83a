"""Computes the features of a tree when they are first read, one local tree at a time.

Two nodes of a tree can only share a value through the categories on the path between them. So two
passes give the same categories as unifying the whole derivation:

1. Upwards, a rule and its daughters give the mother with all that is known from below.
2. Downwards, the same local tree and its resolved mother give the resolved daughters.

The trees of a sentence have most of these steps in common, and so have the parts of a long list.
No graph here may have a formula. Several threads may use one `LocalSteps`: at worst, a step is
computed twice.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from earley.parsing.trees.nodes import building
from earley.parsing.trees.values import TreeValues, unify_derivation, without_name
from fstruct.limits import Limits
from fstruct.notation.writer import Writer
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import VARIABLE, Graph, Ref
from grammar import Rule
from grammar.rule import category_text

_LARGEST_CATEGORY = 100  # the most structures and variables in one category
_MOST_REMEMBERED = 5000  # the same, in all the categories that are remembered
_MARK = "\0"  # it never occurs in the text of a category, because the writer escapes it


class LargeCategoryError(Exception):
    """A category has so many values that copying it at each node could take quadratic time."""


class NodeCategory:
    """A category. Equal graphs have one such object, so it is hashed and compared by identity."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.variables = [index for index, (kind, _) in enumerate(graph.nodes) if kind is None]

    @cached_property
    def features(self) -> Graph:
        return without_name(self.graph)

    @cached_property
    def template(self) -> str:
        """The text of the category, for `str.format`: `{0}` is the name of the first variable."""
        names = {node: f"?{_MARK}{number}{_MARK}" for number, node in enumerate(self.variables)}
        text = category_text(self.graph, Writer(self.graph, names))
        pieces = text.replace("{", "{{").replace("}", "}}").replace(f"?{_MARK}", _MARK).split(_MARK)
        pieces[1::2] = [f"{{{number}}}" for number in pieces[1::2]]
        return "".join(pieces)


class ResolvedDaughter(NamedTuple):
    """`variables` has the number of each of its variables in the local tree.

    The mother's variables have the first numbers, in their order. The others follow.
    """

    category: NodeCategory
    variables: tuple[int, ...]


class DownwardStep(NamedTuple):
    """The resolved `daughters` of a local tree, from right to left."""

    daughters: tuple[ResolvedDaughter, ...]
    new_variables: int  # how many variables they have that their mother does not have


class UpwardStep(NamedTuple):
    """A `rule` over `daughters`, and its `mother`. All have only the values from below.

    `downward` has the step down for each resolved mother that this local tree has had.
    """

    rule: Rule
    daughters: tuple[NodeCategory, ...]
    mother: NodeCategory
    downward: dict[NodeCategory, DownwardStep]


class LocalSteps:
    """The steps for the trees of one grammar. Each method may raise `LargeCategoryError`."""

    def __init__(self, start: Graph, limits: Limits) -> None:
        self.start = start
        self.limits = limits
        self._categories: dict[Graph, NodeCategory] = {}
        self._upward: dict[tuple[int, tuple[NodeCategory, ...]], UpwardStep] = {}
        self._roots: dict[NodeCategory, NodeCategory] = {}
        self._size = 0

    @property
    def is_full(self) -> bool:
        """Whether further trees should get a new `LocalSteps`, to keep the memory bounded."""
        return self._size > _MOST_REMEMBERED

    def up(self, rule: Rule, daughters: tuple[NodeCategory, ...]) -> UpwardStep:
        key = id(rule), daughters  # the step keeps the rule alive, so its `id` is not used again
        step = self._upward.get(key)
        if step is None:
            graph = rule.graph  # without daughters, a rule is just its mother
            if daughters:
                unifier, (mother, *_) = self._unified(rule, daughters)
                graph = unifier.copy([mother])
            step = self._upward[key] = UpwardStep(rule, daughters, self._category(graph), {})
        return step

    def root(self, mother: NodeCategory) -> NodeCategory:
        """Return the resolved root, given what is known of it from below."""
        if mother not in self._roots:
            unifier = Unifier(self.limits)
            root = unifier.add(mother.graph)[0]
            unifier.unify(root, unifier.add(self.start)[0])
            self._roots[mother] = self._category(unifier.copy([root]))
        return self._roots[mother]

    def down(self, step: UpwardStep, mother: NodeCategory) -> DownwardStep:
        """Compute the daughters of `step` below the resolved `mother`, and remember them there."""
        unifier, (own, *roots) = self._unified(step.rule, step.daughters)
        offset = unifier.add(mother.graph)[0]
        assert isinstance(offset, int), "a category's first node is its root"
        unifier.unify(own, offset)
        numbers = {unifier.find(offset + node): at for at, node in enumerate(mother.variables)}
        daughters = []
        for root in reversed(roots):
            category = self._category(unifier.copy([root]))
            originals = list(unifier.copied)
            variables = [numbers.setdefault(originals[v], len(numbers)) for v in category.variables]
            daughters.append(ResolvedDaughter(category, tuple(variables)))
        found = DownwardStep(tuple(daughters), len(numbers) - len(mother.variables))
        step.downward[mother] = found
        return found

    def _unified(
        self, rule: Rule, daughters: tuple[NodeCategory, ...]
    ) -> tuple[Unifier, tuple[Ref, ...]]:
        """Unify `rule` with `daughters`. Return the unifier, and the roots of the rule in it."""
        unifier = Unifier(self.limits)
        roots = unifier.add(rule.graph)
        for root, daughter in zip(roots[1:], daughters, strict=True):
            unifier.unify(root, unifier.add(daughter.graph)[0])
        return unifier, roots

    def _category(self, graph: Graph) -> NodeCategory:
        if len(graph.nodes) > _LARGEST_CATEGORY:
            raise LargeCategoryError
        self._size += len(graph.nodes)
        return self._categories.setdefault(graph, NodeCategory(graph))


class LazyValues(TreeValues):
    """The values of the tree with these `rules`, which are in preorder and have no formula.

    The root needs only the pass upwards, and any other node both passes. Where a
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
            up = self._steps.up
            steps = []
            finished: list[NodeCategory] = []  # the leftmost is on top
            for rule in reversed(self._rules):
                daughters: tuple[NodeCategory, ...] = ()
                count = len(rule.graph.roots) - 1
                if count:
                    daughters = tuple(finished[: -count - 1 : -1])
                    del finished[-count:]
                step = up(rule, daughters)
                steps.append(step)
                finished.append(step.mother)
            self._upward = steps[::-1]
        return self._upward

    def _pass_down(self) -> list[NodeCategory]:
        """Return the resolved category of each node, in preorder."""
        categories = []
        waiting = [self._root()]
        for step in self._pass_up():
            mother = waiting.pop()
            categories.append(mother)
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
            mother, numbers = waiting.pop()
            nodes.append((mother, numbers))
            if step.daughters:
                below = step.downward.get(mother) or self._steps.down(step, mother)
                numbers = [*numbers, *range(total, total + below.new_variables)]
                total += below.new_variables
                for category, variables in below.daughters:
                    waiting.append((category, [numbers[at] for at in variables]))
        name_of = Writer(Graph((), (VARIABLE,) * total)).variable
        return [category.template.format(*map(name_of, numbers)) for category, numbers in nodes]
