"""Recursive ascent: the LR automaton, run as one function for each state (Roberts 1988).

A shift calls the function of the next state. A reduction by A → X Y Z builds an A and returns it
through three calls, one for each daughter. The function that it then reaches had predicted the A,
and calls the state that comes after it. So the stack of the LR parser is the stack of calls.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from earley.parsing.classroom.traces import Sketch
from earley.transitions.deterministic.base import Accepted, Node
from earley.transitions.deterministic.lr import LR, Frame
from earley.transitions.system import Action, Configuration, Stack, entries, sketch_of


class Returned(NamedTuple):
    """A finished node on its way back. It has still to leave `calls` functions."""

    node: Node
    calls: int

    @property
    def start(self) -> int:
        return self.node.start


class RecursiveAscent(LR):
    """The stack has the calls that are running, and on top of them a node that is returned."""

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
