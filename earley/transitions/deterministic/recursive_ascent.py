"""Recursive ascent: the LR automaton, run as one function for each state (Roberts 1988).

A shift calls the function of the next state. A reduction by A → X Y Z builds an A and returns it
through three calls, one for each daughter. The function that it then reaches had predicted the A,
and calls the state that comes after it. So the stack of the LR parser is the stack of calls.
"""

from collections.abc import Iterator
from typing import NamedTuple

from earley.parsing.classroom.traces import Sketch
from earley.transitions.deterministic.base import Node
from earley.transitions.deterministic.lr import LR, Frame
from earley.transitions.system import Action, Configuration, entries
from fstruct.support.trampoline import run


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
        top = configuration.stack[0] if configuration.stack else None
        if type(top) is Returned:
            return iter([Action("return" if top.calls else "call")])
        return super().actions(configuration)

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        assert configuration.stack
        (top, below), position = configuration.stack, configuration.position
        if action.name == "call":
            return self.pushed(top.node, below)
        if action.name == "return":
            assert below
            return Configuration((Returned(top.node, top.calls - 1), below[1]), position)
        after = super().apply(configuration, action)
        if action.rule and after and after.stack and not after.failure:
            returned = Returned(after.stack[0].node, len(action.rule.body))
            return Configuration((returned, configuration.stack), position)
        return after

    def describe(self, action: Action, before: Configuration, after: Configuration) -> str:
        assert before.stack
        assert after.stack
        top = after.stack[0]
        if action.rule:
            return f"build {self.table.productions.of(action.rule)}"
        if action.name == "return":
            assert before.stack[1]
            return f"return {top.node} from {_call(before.stack[1][0])}"
        return "accept" if action.name == "accept" else f"call {_call(top)}"

    def shown_stack(self, configuration: Configuration) -> list[str]:
        shown = [
            _call(entry) if type(entry) is Frame else f"↩ {entry.node}"
            for entry in entries(configuration.stack)
        ]
        return shown[::-1]

    def sketches(self, configuration: Configuration) -> list[Sketch]:
        """A returned node has the nodes of the calls that it has still to leave below it."""
        top, *frames = entries(configuration.stack)
        if type(top) is not Returned:
            return super().sketches(configuration)
        return [run(e.node.sketch()) for e in (top, *frames[top.calls :]) if e.node][::-1]


def _call(frame: Frame) -> str:
    return f"state{frame.state.number}({frame.node or ''})"
