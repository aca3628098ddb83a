"""What the transition systems share: actions, configurations, and the trees on their stacks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, NamedTuple, Protocol, TypeAlias

from earley.parsing.classroom.grammar_and_sentence import GrammarAndSentence
from earley.parsing.classroom.refusals import refuse_cycles, refuse_empty_rules
from earley.parsing.classroom.traces import Sketch
from earley.parsing.trees import Application, Tree
from fstruct import Limits, explain
from fstruct.support.trampoline import Recursion, run
from grammar import Grammar, Rule
from grammar.dotted import Category, DottedRule, symbol_of
from grammar.rule import Word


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


class FinishedNode(Protocol):
    """A node that prints as its label."""

    @property
    def children(self) -> "Sequence[FinishedNode]": ...

    def sketch(self) -> Recursion[Sketch]: ...


def sketch_of(node: FinishedNode, is_word: bool) -> Recursion[Sketch]:
    """Return the tree below `node` as a trace shows it."""
    children = []
    for child in node.children:
        children.append((yield child.sketch()))
    return Sketch(str(node), tuple(children), is_word)


class StackNode(NamedTuple):
    """A finished tree, or a word."""

    label: Category | Word
    start: int
    end: int
    rule: Rule | None = None
    children: "tuple[StackNode, ...]" = ()

    def __str__(self) -> str:
        return self.label.text if isinstance(self.label, Word) else str(self.label)

    def derivation(self) -> list[Application]:
        applications, pending = [], [self]
        while pending:
            if (node := pending.pop()).rule:
                applications.append(Application(node.rule, node.start, node.end))
                pending += reversed(node.children)
        return applications

    def sketch(self) -> Recursion[Sketch]:
        return sketch_of(self, isinstance(self.label, Word))


class OpenNode(NamedTuple):
    """A node whose rule is chosen, and whose `children` up to the dot are found."""

    dotted: DottedRule
    start: int
    children: tuple[StackNode, ...] = ()

    def with_child(self, child: StackNode, limits: Limits) -> "OpenNode | None":
        dotted = self.dotted.advance(child.label, limits)
        return OpenNode(dotted, self.start, (*self.children, child)) if dotted else None

    def closed(self, end: int) -> StackNode:
        return StackNode(self.dotted.mother, self.start, end, self.dotted.rule, self.children)


Stack: TypeAlias = "tuple[Any, Stack] | None"
"""A linked list: (top, rest). Configurations share the rest, so a step takes constant time."""


class Configuration(NamedTuple):
    """The state of a parser: its stack, and its position in the input."""

    stack: Stack
    position: int
    failure: str = ""
    """The reason, if the latest action has led to a clash; otherwise ""."""


class System(GrammarAndSentence, ABC):
    """A transition system: the actions of one algorithm on one sentence.

    `actions` takes its rules from the grammar. `apply` uses only the rule in the action, so a
    controller may also supply rules of its own.
    """

    name: ClassVar[str]

    @classmethod
    def check(cls, grammar: Grammar) -> None:
        """Raises `StrategyError` for a grammar on which a search would never end."""
        refuse_empty_rules(cls.name, grammar)
        refuse_cycles(cls.name, grammar)

    @staticmethod
    @abstractmethod
    def unparse(tree: Tree) -> Iterator[Action]:
        """The one sequence of actions that builds `tree`."""

    @property
    def action_cost(self) -> int:
        """Trying one action counts as this many steps of the tuned parser."""
        return 50 if self.grammar.has_features else 10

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
        """Return a message that says why no action applies to `configuration`."""

    def result(self, configuration: Configuration) -> StackNode | None:
        """The tree, if `configuration` is final."""
        top, below = configuration.stack or (None, None)
        is_whole = (
            below is None and configuration.position == self.length and isinstance(top, StackNode)
        )
        label = top.label if is_whole and isinstance(top, StackNode) else None
        return top if isinstance(label, Category) and self.start.unifies_with(label) else None

    def shown_stack(self, configuration: Configuration) -> list[str]:
        return [str(entry) for entry in entries(configuration.stack)][::-1]

    def sketches(self, configuration: Configuration) -> list[Sketch]:
        return [run(entry.sketch()) for entry in entries(configuration.stack)][::-1]

    def read(self, position: int, word: Word | None) -> StackNode | None:
        """`word` as a leaf, if it is next in the input."""
        return next(
            (StackNode(w, position, end) for w, end in self.words[position] if w == word), None
        )

    def next_word(self, position: int) -> str:
        return f'"{self.words[position][0][0].text}"' if self.words[position] else "nothing"


def entries(stack: Stack) -> Iterator[Any]:
    """Yield the entries of `stack`, from the top down."""
    while stack is not None:
        top, stack = stack
        yield top


def why_not(dotted: DottedRule, found: Category | Word) -> str:
    """Why `dotted` does not advance over `found`."""
    if isinstance(found, Word) or symbol_of(found) != dotted.next:
        return f"{dotted.rule.name} needs {dotted.next or 'nothing more'} here, not {found}"
    clashes = explain(dotted.wanted.structure, found.structure)
    return f"{found} does not unify with {dotted.wanted}" + "".join(f": {c}" for c in clashes[:1])


def events(tree: Tree) -> Iterator[tuple[str, Any, Tree | None]]:
    """Walk through `tree` depth first, and yield (kind, node or word, its mother) for each event.

    A node has the kinds "enter" and "leave", and also "corner" just after its first daughter. A
    word has the kind "word".
    """
    pending: list[tuple[str, Any, Tree | None]] = [("enter", tree, None)]
    while pending:
        yield (event := pending.pop())
        kind, node, mother = event
        if kind == "enter":
            steps = [
                ("word" if isinstance(child, str) else "enter", child, node)
                for child in node.children
            ]
            steps.insert(1, ("corner", node, mother))
            pending += [("leave", node, mother), *reversed(steps)]
