"""LL(k): top-down parsing in which the next k words choose the rule."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from earley.parsing.classroom.conflicts import quoted
from earley.parsing.classroom.traces import Sketch
from earley.parsing.words.tokens import Match
from earley.transitions.deterministic.base import Accepted, Node, TableSystem
from earley.transitions.system import Action, Configuration, Stack, entries
from fstruct import Limits
from fstruct.support.trampoline import run
from grammar import Grammar
from grammar.rule import Word
from grammar.tables.ll import LLRow
from grammar.tables.productions import Production, Productions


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


class LL(TableSystem):
    """The stack has the predicted nodes. At its bottom is the new start rule, S′ → S."""

    name = "ll"

    def __init__(
        self,
        grammar: Grammar,
        words: Sequence[Sequence[Match]],
        limits: Limits,
        table: PredictionTable,
    ) -> None:
        super().__init__(grammar, words, limits)
        self.table = table

    def initial(self) -> Configuration:
        bottom = Predicted(self.table.productions.all[0], self.table.rows[:1], 0)
        return Configuration((bottom, None), 0)

    def actions(self, configuration: Configuration) -> Iterator[Action]:
        stack, position, failure = configuration
        if failure or not stack or type(stack[0]) is Accepted:
            return
        wanted = next(iter(stack[0].rest), None)
        if isinstance(wanted, Word):
            yield Action("match", word=wanted)
        elif wanted:
            yield from (Action("predict", each.rules[0]) for each in self.choices(configuration))
        elif position == self.length:
            yield Action("accept")

    def choices(self, configuration: Configuration) -> list[Production]:
        """Return the production in the cell for the wanted category and the next words."""
        assert configuration.stack
        cells = configuration.stack[0].rest[0].cells
        upcoming = self.lookaheads(configuration.position, self.table.k)
        return list(dict.fromkeys(each for words in upcoming for each in cells.get(words, ())))

    def apply(self, configuration: Configuration, action: Action) -> Configuration | None:
        assert configuration.stack
        (top, below), position = configuration.stack, configuration.position
        if action.name == "accept":
            return self.accepting(top.children[0], configuration)
        if action.rule:
            production = self.table.productions.of(action.rule)
            predicted = Predicted(production, top.rest[0].daughters[production], position)
            return self._settled(predicted, configuration.stack, position)
        leaf = self.leaf(position, action.word)
        return leaf and self._settled(top._replace(children=(*top.children, leaf)), below, leaf.end)

    def _settled(self, top: Predicted, below: Stack, position: int) -> Configuration:
        """Finish each node that has all its daughters, and hand it to its mother."""
        while below and not top.rest:
            node = self.node(top.production, top.children, position)
            if isinstance(node, str):
                return Configuration((top, below), position, node)
            mother, below = below
            top = mother._replace(children=(*mother.children, node))
        return Configuration((top, below), position)

    def describe(self, action: Action, before: Configuration, after: Configuration) -> str:
        if action.rule is None:
            return str(action)
        return f"predict {self.table.productions.of(action.rule)}"

    def failure(self, configuration: Configuration) -> str:
        stack, position, failure = configuration
        if failure or not stack:
            return failure
        wanted, upcoming = next(iter(stack[0].rest), None), self.next_word(position)
        if isinstance(wanted, Word):
            return f"no match: {quoted((wanted,))} is wanted, but {upcoming} is next"
        if wanted:
            return f"{wanted.name} {self.unexpected(position, list(wanted.cells), self.table.k)}"
        return f"the stack is empty, but {upcoming} is still to be read"

    def shown_stack(self, configuration: Configuration) -> list[str]:
        nodes = [node for node in entries(configuration.stack) if type(node) is Predicted]
        return [_name(each) for at, node in enumerate(nodes) for each in node.rest[bool(at) :]]

    def sketches(self, configuration: Configuration) -> list[Sketch]:
        inner: list[Sketch] = []
        for node in entries(configuration.stack):
            if type(node) is Accepted:
                return [run(node.node.sketch())]
            found = [run(child.sketch()) for child in node.children]
            rest = [Sketch(_name(each), (), isinstance(each, Word)) for each in node.rest]
            inner = [Sketch(node.production.name, (*found, *inner, *rest[len(inner) :]))]
        return list(inner[0].children)


def _name(daughter: LLRow | Word) -> str:
    return daughter.text if isinstance(daughter, Word) else daughter.name
