"""LR: shift-reduce parsing in which the state of an automaton and the next word choose."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from earley.parsing.classroom.traces import Sketch
from earley.parsing.words.tokens import Match
from earley.transitions.deterministic.base import Accepted, Node, TableSystem
from earley.transitions.system import Action, Configuration, Stack, entries
from fstruct import Limits
from fstruct.support.trampoline import run
from grammar import Grammar
from grammar.tables.lr import LRTable, State


class Frame(NamedTuple):
    """A state, with the node over which the automaton came to it. State 0 has none."""

    state: State
    node: Node | None = None

    @property
    def start(self) -> int:
        return self.node.start if self.node else 0


class LR(TableSystem):
    """The stack has a frame for each state that the automaton has passed through."""

    name = "lr"

    def __init__(
        self, grammar: Grammar, words: Sequence[Sequence[Match]], limits: Limits, table: LRTable
    ) -> None:
        super().__init__(grammar, words, limits)
        self.table = table

    def initial(self) -> Configuration:
        return Configuration((Frame(self.table.states[0]), None), 0)

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        stack, position, failure = configuration
        if failure or not stack or type(stack[0]) is Accepted:
            return iter(())
        found = {}
        for (word,) in self.lookaheads(position):
            for kind, number in stack[0].state.actions.get(word, ()):
                rule = self.table.productions.all[number].rules[0] if kind == "reduce" else None
                found[kind, number] = Action(kind, rule, word if kind == "shift" else None)
        return iter(found.values())

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        stack, position, _ = configuration
        assert stack
        if action.name == "accept":
            return self.accepting(stack[0].node, configuration)
        if action.rule is None:
            leaf = self.leaf(position, action.word)
            return leaf and self.pushed(leaf, stack)
        production, children = self.table.productions.of(action.rule), []
        for _ in production.body:
            children.append(stack[0].node)
            stack = stack[1]
            assert stack
        node = self.node(production, children[::-1], position)
        if isinstance(node, str):
            return configuration._replace(failure=node)
        return self.pushed(node, stack)

    def pushed(self, node: Node, stack: Stack) -> Configuration:
        """Follow the transition over `node` from the state on top of `stack`."""
        assert stack
        frame = Frame(stack[0].state.transitions[node.symbol], node)
        return Configuration((frame, stack), node.end)

    def describe(self, action: Action, before: Configuration, after: Configuration) -> str:
        if action.name == "accept":
            return "accept"
        assert after.stack
        goto = "" if after.failure else f", go to {after.stack[0].state.number}"
        if action.rule is None:
            return f"{action}{goto}"
        production = self.table.productions.of(action.rule)
        return f"reduce {production.number}: {production}{goto}"

    def failure(self, configuration: Configuration) -> str:
        stack, position, failure = configuration
        if failure or not stack:
            return failure
        state = stack[0].state
        return f"state {state.number} {self.unexpected(position, [(w,) for w in state.actions])}"

    def shown_stack(self, configuration: Configuration) -> list[str]:
        shown = []
        for entry in entries(configuration.stack):
            shown += [str(entry.state.number)] if type(entry) is Frame else []
            shown += [str(entry.node)] if entry.node else []
        return shown[::-1]

    def sketches(self, configuration: Configuration) -> list[Sketch]:
        return [run(e.node.sketch()) for e in entries(configuration.stack) if e.node][::-1]
