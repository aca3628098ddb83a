"""LL(k): top-down parsing in which the next k words choose the rule."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from earley.parsing.classroom.traces import Sketch
from earley.transitions.deterministic.base import (
    Accepted,
    Node,
    NodeClash,
    TableSystem,
    has_nothing_for,
)
from earley.transitions.system import Action, Configuration, Stack, entries, sketch_of
from grammar.rule import Word
from grammar.tables.ll import LLRow
from grammar.tables.productions import Production, Productions, quoted


class PredictionTable(Protocol):
    """What `LL` needs of an `LLTable`. The first row is that of the start category."""

    productions: Productions
    rows: list[LLRow]
    k: int


class Predicted(NamedTuple):
    """A node whose production is chosen. Each of its `daughters` is a word or a table row."""

    production: Production
    daughters: Sequence[LLRow | Word]
    start: int
    children: tuple[Node, ...] = ()

    @property
    def rest(self) -> Sequence[LLRow | Word]:
        return self.daughters[len(self.children) :]

    @property
    def wanted(self) -> LLRow | Word | None:
        return next(iter(self.rest), None)


class LL(TableSystem[PredictionTable]):
    """The stack has the predicted nodes. At its bottom is the new start rule, S′ → S."""

    name = "ll"

    def initial(self) -> Configuration:
        bottom = Predicted(self.table.productions.all[0], self.table.rows[:1], 0)
        return Configuration((bottom, None), 0)

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        if configuration.failure or self.is_accepted(configuration):
            return
        wanted = configuration.top.wanted
        if isinstance(wanted, Word):
            yield Action("match", word=wanted)
        elif wanted:
            yield from (Action("predict", each.rules[0]) for each in self.choices(configuration))
        elif configuration.position == self.length:
            yield Action("accept")

    def choices(self, configuration: Configuration) -> list[Production]:
        """Return the production in the cell for the wanted category and the next words."""
        cells = configuration.top.wanted.cells
        upcoming = self.lookaheads(configuration.position, self.table.k)
        return list(dict.fromkeys(each for words in upcoming for each in cells.get(words, ())))

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        assert configuration.stack
        top, below = configuration.stack
        position = configuration.position
        if action.name == "accept":
            return self.accepting(top.children[0], configuration)
        if action.rule:
            production = self.table.productions.of(action.rule)
            predicted = Predicted(production, top.wanted.daughters[production], position)
            return self._settled(predicted, configuration.stack, position)
        leaf = self.leaf(position, action.word)
        if leaf is None:
            return None
        return self._settled(top._replace(children=(*top.children, leaf)), below, leaf.end)

    def _settled(self, top: Predicted, below: Stack, position: int) -> Configuration:
        """Finish each node that has all its daughters, and hand it to its mother."""
        while below and not top.rest:
            node = self.node(top.production, top.children, position)
            if isinstance(node, NodeClash):
                return Configuration((top, below), position, str(node))
            mother, below = below
            top = mother._replace(children=(*mother.children, node))
        return Configuration((top, below), position)

    def describe(self, action: Action, before: Configuration, after: Configuration) -> str:
        if action.rule is None:
            return str(action)
        return f"predict {self.table.productions.of(action.rule)}"

    def failure(self, configuration: Configuration) -> str:
        if configuration.failure:
            return configuration.failure
        wanted = configuration.top.wanted
        upcoming = self.next_word(configuration.position)
        if isinstance(wanted, Word):
            return f"no match: {quoted((wanted,))} is wanted, but {upcoming} is next"
        if wanted:
            found = self.lookaheads(configuration.position, self.table.k)
            return f"{wanted.name} {has_nothing_for(found[:1], list(wanted.cells))}"
        return f"the stack is empty, but {upcoming} is still to be read"

    def shown_stack(self, configuration: Configuration) -> tuple[str, ...]:
        if self.is_accepted(configuration):
            return ()
        wanted = configuration.top.wanted
        rest = super().shown_stack(configuration)
        return (_name(wanted), *rest) if wanted else rest

    def shown_with(self, entry: Predicted, below: tuple[str, ...]) -> tuple[str, ...]:
        """The wanted daughter is left out, since the next node is working on it."""
        return (*map(_name, entry.rest[1:]), *below)

    @staticmethod
    def sketches(stack: Stack) -> Sequence[Sketch]:
        inner: list[Sketch] = []  # the predicted node above, if there is one
        for node in entries(stack):
            if isinstance(node, Accepted):
                return [sketch_of(node.node)]
            rest = [Sketch(_name(each), (), isinstance(each, Word)) for each in node.rest]
            children = (*map(sketch_of, node.children), *inner, *rest[len(inner) :])
            inner = [Sketch(node.production.name, children)]
        return children  # those of S′, which is not shown


def _name(daughter: LLRow | Word) -> str:
    return daughter.text if isinstance(daughter, Word) else daughter.name
