"""Shift a word onto the stack, or reduce the top of the stack by a rule."""

from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import ClassVar

from earley.transitions.system import Action, Configuration, StackNode, System, popped, why_not
from grammar import Rule
from grammar.dotted import DottedRule, build, symbol_of
from grammar.rule import Symbol, Word


class ShiftReduce(System):
    """The shift-reduce transition system. The stack has finished trees and words."""

    name = "shift-reduce"
    action_at: ClassVar = {"word": "shift", "leave": "reduce"}

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        """Yield the reductions, and then the shifts.

        There is no shift if the top of the stack is a word that occurs only at the end of rules.
        """
        top = configuration.top
        yield from (Action("reduce", rule) for rule in self._rules_ending(top))
        if top is None or not isinstance(top.label, Word) or top.label in self._inner:
            yield from (Action("shift", word=w) for w, _ in self.words[configuration.position])

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        stack, position, _ = configuration
        if action.name == "shift" and (leaf := self.read(position, action.word)):
            return Configuration((leaf, stack), leaf.end)
        if action.name == "reduce" and (rule := action.rule):
            daughters, below = popped(stack, len(rule.body))
            built = build(rule, [daughter.label for daughter in daughters], self.limits)
            if built and built.is_complete:
                start = daughters[0].start if daughters else position
                node = StackNode(built.mother, start, position, rule, tuple(daughters))
                return Configuration((node, below), position)
        return None

    def failure(self, configuration: Configuration) -> str:
        for rule in self._rules_ending(configuration.top):
            daughters, _ = popped(configuration.stack, len(rule.body))
            if tuple(symbol_of(daughter.label) for daughter in daughters) != rule.body:
                continue
            dotted = DottedRule.of(rule)
            for daughter in daughters:
                advanced = dotted.advance(daughter.label, self.limits)
                if advanced is None:
                    return why_not(dotted, daughter.label)
                dotted = advanced
        return f"no rule reduces this stack, and it is not the start category {self.start}"

    def _rules_ending(self, top: StackNode | None) -> list[Rule]:
        """Return the rules that end in `top`. Empty rules are only for the empty sentence."""
        if top is None:
            return [] if self.length else self.rules_beginning(None)
        return self._by_last.get((symbol_of(top.label),), [])

    @cached_property
    def _by_last(self) -> dict[Hashable, list[Rule]]:
        return self.rules_by(lambda rule: rule.body[-1:])

    @cached_property
    def _inner(self) -> set[Symbol]:
        return {symbol for rule in self.grammar.rules for symbol in rule.body[:-1]}
