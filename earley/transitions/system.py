"""What the transition systems share: actions, configurations, and the trees on their stacks."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

from earley.parsing.classroom.base import GrammarAndSentence, refuse_cycles, refuse_empty_rules
from earley.parsing.classroom.traces import Sketch
from earley.parsing.trees import Application, Tree
from earley.parsing.words.tokens import Matches
from fstruct import explain
from fstruct.limits import Budget, Limits
from fstruct.support.trampoline import Recursion, run
from grammar import Grammar, Rule
from grammar.dotted import Category, DottedRule, symbol_of
from grammar.rule import Word

T = TypeVar("T")

_PLAIN_COST = 10  # trying one action takes as long as this many steps of the tuned parser
_FEATURE_COST = 50  # the same, where it unifies


class Action(NamedTuple):
    """An action of a transition system, such as "shift" with a word, or "reduce" with a rule."""

    name: str
    rule: Rule | None = None
    word: Word | None = None

    def __str__(self) -> str:
        if self.rule:
            mother, *daughters = self.rule.spelling()
            return f"{self.name} {mother} → {' '.join(daughters) or 'ε'}"
        return f"{self.name} {self.word}" if self.word else self.name


class StackNode(NamedTuple):
    """A finished tree, or a word."""

    label: Category | Word
    start: int
    end: int
    rule: Rule | None = None
    children: "tuple[StackNode, ...]" = ()

    def __str__(self) -> str:
        return text_of(self.label)

    def derivation(self) -> list[Application]:
        applications = []
        pending = [self]
        while pending:
            node = pending.pop()
            if node.rule:
                applications.append(Application(node.rule, node.start, node.end))
                pending += reversed(node.children)
        return applications


class OpenNode(NamedTuple):
    """A node whose rule is chosen, and whose `children` up to the dot are found."""

    dotted: DottedRule
    start: int
    children: tuple[StackNode, ...] = ()

    def with_child(self, child: StackNode, limits: Limits) -> "OpenNode | None":
        dotted = self.dotted.advance(child.label, limits)
        return OpenNode(dotted, self.start, (*self.children, child)) if dotted else None

    def missing(self) -> list[Category | Word]:
        """Return the daughters after the dot."""
        indices = range(self.dotted.dot, len(self.dotted.rule.body))
        return [self.dotted.daughter(index) for index in indices]

    def closed(self, end: int) -> StackNode:
        return StackNode(self.dotted.mother, self.start, end, self.dotted.rule, self.children)


Stack: TypeAlias = "tuple[Any, Stack] | None"
"""A linked list: (top, rest). Configurations share the rest, so a step takes constant time."""


class StackFold(Generic[T]):
    """Computes a value for each stack, from its top entry and the value of the stack below.

    It remembers the values, so a stack that shares its rest with an earlier one costs only one
    call of `add`. Hashing a stack would walk through all of it, so the key is its `id`. The stack
    is kept too, so that no other object gets the same `id`.
    """

    def __init__(self, empty: T, add: Callable[[Any, T], T]) -> None:
        self._add = add
        self._known: dict[int, tuple[Stack, T]] = {id(None): (None, empty)}

    def of(self, stack: Stack) -> T:
        new = []
        while stack and id(stack) not in self._known:
            top, below = stack
            new.append((stack, top))
            stack = below
        _, value = self._known[id(stack)]
        for each, top in reversed(new):
            value = self._add(top, value)
            self._known[id(each)] = each, value
        return value


class Configuration(NamedTuple):
    """The state of a parser: its stack, and its position in the input."""

    stack: Stack
    position: int
    failure: str = ""  # the reason, if the latest action has led to a clash; otherwise ""

    @property
    def top(self) -> Any:
        """The entry on top of the stack, or None."""
        return self.stack[0] if self.stack else None


class System(GrammarAndSentence, ABC):
    """A transition system: the actions of one algorithm on one sentence.

    `actions` takes its rules from the grammar. `apply` uses only the rule in the action, so a
    controller may also supply rules of its own.
    """

    name: ClassVar[str]
    action_at: ClassVar[Mapping[str, str]]  # for each event in a tree; see `unparse`

    def __init__(self, grammar: Grammar, words: Matches, limits: Limits) -> None:
        super().__init__(grammar, words, limits)
        reason = f"{self.name} has tried too many actions (a chart needs far fewer)"
        self.action_budget = Budget.of(limits, "max_chart_size", reason)
        self.action_cost = _FEATURE_COST if grammar.has_features else _PLAIN_COST

    @classmethod
    def check(cls, grammar: Grammar) -> None:
        """Raises `StrategyError` for a grammar on which a search would never end."""
        refuse_empty_rules(cls.name, grammar)
        refuse_cycles(cls.name, grammar)

    @classmethod
    def unparse(cls, tree: Tree) -> Iterator[Action]:
        """Yield the one sequence of actions that builds `tree`, in a system without a table.

        In a depth-first walk, a node has the events "enter" and "leave", and also "corner" just
        after its first daughter. A word has the event "word".
        """
        pending: list[tuple[str, Any]] = [("enter", tree)]
        while pending:
            event, part = pending.pop()
            name = cls.action_at.get(event)
            if event == "word":
                yield Action(cls.action_at[event], word=Word(part))
            elif name:  # "attach" needs no rule, because "project" has chosen it
                yield Action(name, None if name == "attach" else part.rule)
            if event == "enter":
                inner = [("word" if isinstance(c, str) else "enter", c) for c in part.children]
                inner.insert(1, ("corner", part))
                pending += [("leave", part), *reversed(inner)]

    def describe(self, action: Action, before: Configuration, after: Configuration) -> str:
        """Return `action` as a trace shows it."""
        return str(action)

    def lookahead(self, action: Action, before: Configuration) -> int | None:
        """Return how many tokens were looked at to choose `action`, if that varies."""
        return None

    def initial(self) -> Configuration:
        return Configuration(None, 0)

    @abstractmethod
    def actions(self, configuration: Configuration) -> Iterator[Action]:
        """Yield the actions that may apply, in the order in which to try them."""

    @abstractmethod
    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        """Return the configuration after `action`, or None if the action does not apply."""

    @abstractmethod
    def failure(self, configuration: Configuration) -> str:
        """Say why no action applies to `configuration`, which has no `failure` of its own."""

    def result(self, configuration: Configuration) -> StackNode | None:
        """The tree, if `configuration` is final."""
        top, below = configuration.stack or (None, None)
        if below or configuration.position < self.length or not isinstance(top, StackNode):
            return None
        is_start = isinstance(top.label, Category) and self.start.unifies_with(top.label)
        return top if is_start else None

    def shown_stack(self, configuration: Configuration) -> tuple[str, ...]:
        """Return the stack as a trace shows it."""
        return self._shown.of(configuration.stack)

    def shown_with(self, entry: Any, below: tuple[str, ...]) -> tuple[str, ...]:
        """Add `entry` to the texts of the stack `below` it."""
        return (*below, str(entry))

    @cached_property
    def _shown(self) -> StackFold[tuple[str, ...]]:
        return StackFold((), self.shown_with)

    @staticmethod
    def sketches(stack: Stack) -> Sequence[Sketch]:
        """Return the partial trees on `stack`, from left to right."""
        return [sketch_of(entry) for entry in entries(stack)][::-1]

    def read(self, position: int, word: Word | None) -> StackNode | None:
        """`word` as a leaf, if it is next in the input."""
        for found, end in self.words[position]:
            if found == word:
                return StackNode(found, position, end)
        return None

    def next_word(self, position: int) -> str:
        for word, _ in self.words[position]:
            return f'"{word.text}"'
        return "nothing"


def entries(stack: Stack) -> Iterator[Any]:
    """Yield the entries of `stack`, from the top down."""
    while stack is not None:
        top, stack = stack
        yield top


def popped(stack: Stack, number: int) -> tuple[list[Any], Stack]:
    """Pop at most `number` entries. Return them from left to right, and the rest of the stack."""
    nodes: list[Any] = []
    while stack is not None and len(nodes) < number:
        node, stack = stack
        nodes.append(node)
    return nodes[::-1], stack


def text_of(label: Category | Word) -> str:
    """Return `label` as a stack shows it: a word has no quotes."""
    return label.text if isinstance(label, Word) else str(label)


def sketch_of(node: Any) -> Sketch:
    """Return the tree below a finished `node`, which has a `label` and `children`."""

    def walk(node: Any) -> Recursion[Sketch]:
        children = []
        for child in node.children:
            children.append((yield walk(child)))
        return Sketch(str(node), tuple(children), isinstance(node.label, Word))

    return run(walk(node))


def why_not(dotted: DottedRule, found: Category | Word) -> str:
    """Why `dotted` does not advance over `found`."""
    if isinstance(found, Word) or symbol_of(found) != dotted.next:
        return f"{dotted.rule.name} needs {dotted.next or 'nothing more'} here, not {found}"
    clashes = explain(dotted.wanted.structure, found.structure)
    text = f"{found} does not unify with {dotted.wanted}"
    return f"{text}: {clashes[0]}" if clashes else text
