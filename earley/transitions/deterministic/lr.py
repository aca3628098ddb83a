"""LR: shift-reduce parsing in which the state of an automaton and the next word choose."""

from collections.abc import Iterator
from typing import NamedTuple

from earley.parsing.classroom.traces import Sketch
from earley.transitions.deterministic.base import (
    Accepted,
    Node,
    NodeClash,
    TableSystem,
    has_nothing_for,
)
from earley.transitions.system import Action, Configuration, Stack, entries, sketch_of
from grammar.tables.lr import LRTable, State


class Frame(NamedTuple):
    """A state, with the node over which the automaton came to it. State 0 has none."""

    state: State
    node: Node | None = None

    @property
    def start(self) -> int:
        return self.node.start if self.node else 0


class LR(TableSystem[LRTable]):
    """The stack has a frame for each state that the automaton has passed through."""

    name = "lr"

    def initial(self) -> Configuration:
        return Configuration((Frame(self.table.states[0]), None), 0)

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        if configuration.failure or self.is_accepted(configuration):
            return iter(())
        found = {}
        for (word,) in self.lookaheads(configuration.position):
            for kind, number in configuration.top.state.actions.get(word, ()):
                rule = self.table.productions.all[number].rules[0] if kind == "reduce" else None
                found[kind, number] = Action(kind, rule, word if kind == "shift" else None)
        return iter(found.values())

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        stack, position, _ = configuration
        if action.name == "accept":
            return self.accepting(configuration.top.node, configuration)
        if action.rule is None:
            leaf = self.leaf(position, action.word)
            return self.pushed(leaf, stack) if leaf else None
        production = self.table.productions.of(action.rule)
        children = []
        for _ in production.body:
            assert stack
            frame, stack = stack
            children.append(frame.node)
        node = self.node(production, children[::-1], position)
        if isinstance(node, NodeClash):
            return configuration._replace(failure=str(node))
        return self.pushed(node, stack)

    def pushed(self, node: Node, stack: Stack) -> Configuration:
        """Follow the transition over `node` from the state on top of `stack`."""
        assert stack
        top, _ = stack
        return Configuration((Frame(top.state.transitions[node.label], node), stack), node.end)

    def describe(self, action: Action, before: Configuration, after: Configuration) -> str:
        if action.name == "accept":
            return "accept"
        goto = "" if after.failure else f", go to {after.top.state.number}"
        if action.rule is None:
            return f"{action}{goto}"
        production = self.table.productions.of(action.rule)
        return f"reduce {production.number}: {production}{goto}"

    def failure(self, configuration: Configuration) -> str:
        if configuration.failure:
            return configuration.failure
        state = configuration.top.state
        found = self.lookaheads(configuration.position)
        return f"state {state.number} {has_nothing_for(found[:1], [(w,) for w in state.actions])}"

    def shown_with(self, entry: Frame | Accepted, below: tuple[str, ...]) -> tuple[str, ...]:
        texts = [str(entry.node)] if entry.node else []
        if isinstance(entry, Frame):
            texts.append(str(entry.state.number))
        return (*below, *texts)

    @staticmethod
    def sketches(stack: Stack) -> list[Sketch]:
        return [sketch_of(entry.node) for entry in entries(stack) if entry.node][::-1]
