"""LR: shift-reduce parsing in which the state of an automaton and the next word choose."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from earley.parsing.classroom.traces import Sketch
from earley.transitions.deterministic.base import Accepted, Node, TableSystem, has_nothing_for
from earley.transitions.system import Action, Configuration, Stack, entries, popped, sketch_of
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
        frames, stack = popped(stack, len(production.body))
        node = self.node(production, [frame.node for frame in frames], position)
        if isinstance(node, str):
            return configuration._replace(failure=node)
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


class Returned(NamedTuple):
    """A finished node on its way back. It has still to leave `calls` functions."""

    node: Node
    calls: int

    @property
    def start(self) -> int:
        return self.node.start


class RecursiveAscent(LR):
    """The LR automaton, run as one function for each state (Roberts 1988).

    A shift calls the function of the next state. A reduction by A → X Y Z builds an A and returns
    it through three calls, one for each daughter. The function that it then reaches had predicted
    the A, and calls the state that comes after it. So the stack has the calls that are running, and
    on top of them a node that is returned.
    """

    name = "recursive-ascent"

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        top = configuration.top
        if isinstance(top, Returned):
            return iter([Action("return" if top.calls else "call")])
        return super().actions(configuration)

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        assert configuration.stack
        top, below = configuration.stack
        position = configuration.position
        if action.name == "call":
            return self.pushed(top.node, below)
        if action.name == "return":
            assert below
            _, callers = below
            return Configuration((Returned(top.node, top.calls - 1), callers), position)
        after = super().apply(configuration, action)
        if action.rule and after and not after.failure:
            returned = Returned(after.top.node, len(action.rule.body))
            return Configuration((returned, configuration.stack), position)
        return after

    def describe(self, action: Action, before: Configuration, after: Configuration) -> str:
        if action.rule:
            return f"build {self.table.productions.of(action.rule)}"
        if action.name == "return":
            returned, call = islice(entries(before.stack), 2)
            return f"return {returned.node} from {_call(call)}"
        return "accept" if action.name == "accept" else f"call {_call(after.top)}"

    def shown_with(
        self, entry: Frame | Returned | Accepted, below: tuple[str, ...]
    ) -> tuple[str, ...]:
        return (*below, _call(entry) if isinstance(entry, Frame) else f"↩ {entry.node}")

    @staticmethod
    def sketches(stack: Stack) -> list[Sketch]:
        """A returned node has the nodes of the calls that it has still to leave below it."""
        top, *frames = entries(stack)
        if isinstance(top, Returned):
            del frames[: top.calls]
        return [sketch_of(entry.node) for entry in (top, *frames) if entry.node][::-1]


def _call(frame: Frame) -> str:
    return f"state{frame.state.number}({frame.node or ''})"
