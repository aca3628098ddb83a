"""Left-corner parsing: shift a word, project a rule from its first daughter, attach the others."""

from collections.abc import Iterator
from typing import ClassVar

from earley.parsing.classroom.traces import Sketch
from earley.transitions.system import (
    Action,
    Configuration,
    OpenNode,
    Stack,
    StackNode,
    System,
    entries,
    sketch_of,
    why_not,
)
from grammar import Rule
from grammar.dotted import DottedRule, build, symbol_of
from grammar.rule import Word


class LeftCorner(System):
    """The left-corner transition system.

    The stack has open nodes, and on top at most one finished node. When the next word is shifted,
    that finished node becomes a daughter of the open node below it.
    """

    name = "left-corner"
    action_at: ClassVar = {"word": "shift", "corner": "project", "leave": "attach"}

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        """Yield attach, then the shifts, then the projections.

        So a finished node is first tried as the wanted daughter, and then as a left corner.
        """
        top = configuration.top
        yield Action("attach")
        yield from (Action("shift", word=word) for word, _ in self.words[configuration.position])
        if isinstance(top, StackNode):
            yield from (Action("project", r) for r in self.rules_beginning(symbol_of(top.label)))
        elif top is None and self.length == 0:
            yield from (Action("project", rule) for rule in self.rules_beginning(None))

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        stack, position, _ = configuration
        if action.name == "shift":
            return self._shift(stack, position, action.word)
        if action.name == "project" and action.rule:
            return self._project(stack, position, action.rule)
        if action.name == "attach":
            return self._attach(stack, position, action.rule)
        return None

    def _shift(self, stack: Stack, position: int, word: Word | None) -> Configuration | None:
        if stack:
            stack = self._gathered(stack)
            if stack is None or stack[0].dotted.is_complete:
                return None
        leaf = self.read(position, word)
        return Configuration((leaf, stack), leaf.end) if leaf else None

    def _project(self, stack: Stack, position: int, rule: Rule) -> Configuration | None:
        dotted = DottedRule.of(rule)
        if not rule.body:
            return Configuration((OpenNode(dotted, position), self._gathered(stack)), position)
        corner, below = stack or (None, None)
        if not isinstance(corner, StackNode):
            return None
        node = OpenNode(dotted, corner.start).with_child(corner, self.limits)
        return Configuration((node, below), position) if node else None

    def _attach(self, stack: Stack, position: int, rule: Rule | None) -> Configuration | None:
        """A learnt controller cannot know the sisters when it projects, so it gives `rule` here."""
        top, below = stack or (None, None)
        if rule and below:
            mother, rest = below
            dotted = build(rule, [child.label for child in mother.children], self.limits)
            if dotted is None:
                return None
            stack = top, (mother._replace(dotted=dotted), rest)
        node, rest = self._gathered(stack) or (None, None)
        if node is None or not node.dotted.is_complete:
            return None
        return Configuration((node.closed(position), rest), position)

    def _gathered(self, stack: Stack) -> Stack:
        """Attach a finished top node of `stack` to the open node below. Return None on failure."""
        top, below = stack or (None, None)
        if not isinstance(top, StackNode):
            return stack
        if below is None:
            return None
        mother, rest = below
        advanced = mother.with_child(top, self.limits)
        return (advanced, rest) if advanced else None

    def failure(self, configuration: Configuration) -> str:
        stack = configuration.stack
        if gathered := self._gathered(stack):
            return f"{gathered[0].dotted.next} is wanted, but no word can be shifted"
        if stack is None:
            return "no word can be shifted"
        top, below = stack
        if below:
            return f"{why_not(below[0].dotted, top.label)}, and no rule begins with it"
        if configuration.position < self.length:
            upcoming = self.next_word(configuration.position)
            return f"no rule begins with {top}, and {upcoming} is still to be read"
        return f"{top} is not the start category {self.start}"

    def shown_with(self, entry: OpenNode | StackNode, below: tuple[str, ...]) -> tuple[str, ...]:
        if isinstance(entry, StackNode):
            return (*below, str(entry))
        return (*below, f"({entry.dotted.mother})", *map(str, entry.children[1:]))

    @staticmethod
    def sketches(stack: Stack) -> list[Sketch]:
        trees = []
        for entry in entries(stack):
            if isinstance(entry, StackNode):
                trees.append(sketch_of(entry))
            else:
                rest = [Sketch(str(daughter)) for daughter in entry.missing()]
                children = (*map(sketch_of, entry.children), *rest)
                trees.append(Sketch(str(entry.dotted.mother), children))
        return trees[::-1]
