"""Recursive descent: predict the daughters of the leftmost open category, and match words."""

from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

from earley.parsing.classroom.base import refuse_left_recursion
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
    text_of,
    why_not,
)
from grammar import Grammar, Rule
from grammar.dotted import Category, DottedRule
from grammar.rule import Word


class TopDown(System):
    """The stack has the open nodes. A trace shows the daughters that they still need."""

    name = "top-down"
    action_at: ClassVar = {"enter": "predict", "word": "match"}

    @classmethod
    def check(cls, grammar: Grammar) -> None:
        refuse_left_recursion(cls.name, grammar)

    def wanted(self, configuration: Configuration) -> Category | Word | None:
        if configuration.stack is None:
            return self.start
        top: OpenNode | StackNode = configuration.top
        if configuration.failure or isinstance(top, StackNode):
            return None
        return top.dotted.next if isinstance(top.dotted.next, Word) else top.dotted.wanted

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        """Yield a match for the wanted word, or a prediction for each rule of the wanted category.

        Rules that begin with a wrong word are skipped. If that leaves none, the first one is tried.
        """
        wanted = self.wanted(configuration)
        if isinstance(wanted, Word):
            yield Action("match", word=wanted)
        elif wanted:
            key = wanted.name, configuration.position
            if key not in self._predictions:  # so that backtracking reads a lexicon only once
                rules = self.rules_for(wanted.name)
                likely = [rule for rule in rules if self._may_begin(rule, configuration.position)]
                self._predictions[key] = [Action("predict", rule) for rule in likely or rules[:1]]
            yield from self._predictions[key]

    @cached_property
    def _predictions(self) -> dict[tuple[str, int], list[Action]]:
        return {}

    def _may_begin(self, rule: Rule, position: int) -> bool:
        first = rule.body[0] if rule.body else None
        return not isinstance(first, Word) or self.read(position, first) is not None

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        stack, position, _ = configuration
        wanted = self.wanted(configuration)
        if action.name == "predict" and action.rule and isinstance(wanted, Category):
            node = OpenNode(DottedRule.of(action.rule), position)
            if wanted.may_become(node.dotted.mother):
                return self._settled(node, stack, position)
        elif action.name == "match" and stack and action.word == wanted:
            top, below = stack
            if leaf := self.read(position, action.word):
                return self._settled(top.with_child(leaf, self.limits), below, leaf.end)
        return None

    def _settled(self, top: OpenNode, below: Stack, position: int) -> Configuration:
        """Put `top` on the stack, and attach each complete node to its mother."""
        while top.dotted.is_complete:
            node = top.closed(position)
            if below is None:
                return Configuration((node, None), position)
            mother, rest = below
            advanced = mother.with_child(node, self.limits)
            if advanced is None:
                return Configuration((top, below), position, why_not(mother.dotted, node.label))
            top, below = advanced, rest
        return Configuration((top, below), position)

    def failure(self, configuration: Configuration) -> str:
        wanted = self.wanted(configuration)
        upcoming = self.next_word(configuration.position)
        if isinstance(wanted, Word):
            return f'no match: "{wanted.text}" is wanted, but {upcoming} is next'
        if wanted:
            return f"no rule for {wanted} fits {upcoming}"
        if configuration.position < self.length:
            return f"the stack is empty, but {upcoming} is still to be read"
        return f"this is not the start category {self.start}"

    def shown_stack(self, configuration: Configuration) -> tuple[str, ...]:
        wanted = self.wanted(configuration)
        rest = super().shown_stack(configuration)
        return (text_of(wanted), *rest) if wanted else rest

    def shown_with(self, entry: OpenNode | StackNode, below: tuple[str, ...]) -> tuple[str, ...]:
        """The first missing daughter is left out, since the next node is working on it."""
        if isinstance(entry, StackNode):
            return below
        return (*map(text_of, entry.missing()[1:]), *below)

    @staticmethod
    def sketches(stack: Stack) -> list[Sketch]:
        inner: list[Sketch] = []  # the open node above, if there is one
        for node in entries(stack):
            if isinstance(node, StackNode):
                return [sketch_of(node)]
            rest = [Sketch(text_of(each), (), isinstance(each, Word)) for each in node.missing()]
            children = (*map(sketch_of, node.children), *inner, *rest[len(inner) :])
            inner = [Sketch(str(node.dotted.mother), children)]
        return inner
