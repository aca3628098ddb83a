"""Shift a word onto the stack, or reduce the top of the stack by a rule."""

from collections.abc import Iterator
from functools import cached_property

from earley.parsing.trees import Tree
from earley.transitions.system import (
    Action,
    Configuration,
    Stack,
    StackNode,
    System,
    events,
    why_not,
)
from grammar import Rule
from grammar.dotted import DottedRule, build, symbol_of
from grammar.rule import Symbol, Word


class ShiftReduce(System):
    """The shift-reduce transition system. The stack has finished trees and words."""

    name = "shift-reduce"

    @staticmethod
    def unparse(tree: Tree) -> Iterator[Action]:
        for kind, part, _ in events(tree):
            if kind == "word":
                yield Action("shift", word=Word(part))
            elif kind == "leave":
                yield Action("reduce", part.rule)

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        """Yield the reductions, and then the shifts.

        There is no shift if the top of the stack is a word that occurs only at the end of rules.
        """
        stack, position, _ = configuration
        yield from (Action("reduce", rule) for rule in self._rules_ending(stack))
        if not (stack and isinstance(stack[0].label, Word) and stack[0].label not in self._inner):
            yield from (Action("shift", word=word) for word, _ in self.words[position])

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        stack, position, _ = configuration
        if action.name == "shift" and (leaf := self.read(position, action.word)):
            return Configuration((leaf, stack), leaf.end)
        if action.name == "reduce" and (rule := action.rule):
            daughters, below = _popped(stack, len(rule.body))
            built = build(rule, [daughter.label for daughter in daughters], self.limits)
            if built and built.is_complete:
                start = daughters[0].start if daughters else position
                node = StackNode(built.mother, start, position, rule, tuple(daughters))
                return Configuration((node, below), position)
        return None

    def failure(self, configuration: Configuration) -> str:
        for rule in self._rules_ending(configuration.stack):
            daughters, _ = _popped(configuration.stack, len(rule.body))
            dotted: DottedRule | None = DottedRule.of(rule)
            for daughter in (
                daughters if tuple(symbol_of(d.label) for d in daughters) == rule.body else ()
            ):
                before, dotted = dotted, dotted and dotted.advance(daughter.label, self.limits)
                if before and not dotted:
                    return why_not(before, daughter.label)
        return f"no rule reduces this stack, and it is not the start category {self.start}"

    def _rules_ending(self, stack: Stack) -> list[Rule]:
        """Return the rules whose last daughter has the symbol on top of `stack`.

        Empty rules are returned only for the empty sentence.
        """
        if stack is None:
            return [] if self.length else self._by_last.get((), [])
        return self._by_last.get((symbol_of(stack[0].label),), [])

    @cached_property
    def _by_last(self) -> dict[tuple[Symbol, ...], list[Rule]]:
        rules: dict[tuple[Symbol, ...], list[Rule]] = {}
        for rule in self.grammar.rules:
            rules.setdefault(rule.body[-1:], []).append(rule)
        return rules

    @cached_property
    def _inner(self) -> set[Symbol]:
        return {symbol for rule in self.grammar.rules for symbol in rule.body[:-1]}


def _popped(stack: Stack, number: int) -> tuple[list[StackNode], Stack]:
    """Pop at most `number` nodes. Return them from left to right, and the rest of the stack."""
    nodes: list[StackNode] = []
    while stack is not None and len(nodes) < number:
        node, stack = stack
        nodes.append(node)
    return nodes[::-1], stack
