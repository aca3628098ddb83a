"""What the systems with a table share."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from earley.errors import StrategyError
from earley.parsing.classroom.conflicts import quoted
from earley.parsing.classroom.phrases import PhraseBuilder
from earley.parsing.classroom.traces import Sketch
from earley.parsing.forest.building import Phrase
from earley.parsing.trees import Tree
from earley.transitions.system import Action, Configuration, System, sketch_of, why_not
from fstruct.support.trampoline import Recursion
from grammar.rule import Symbol, Word
from grammar.tables.productions import END, Production, Words

_MOST_EXPECTED = 8


class Node(NamedTuple):
    """A word, or a finished node of the backbone's tree with its `phrases`."""

    symbol: Symbol
    start: int
    end: int
    phrases: tuple[Phrase, ...] = ()
    children: "tuple[Node, ...]" = ()

    def __str__(self) -> str:
        if isinstance(self.symbol, Word):
            return self.symbol.text
        return "|".join(str(phrase.category) for phrase in self.phrases)

    def sketch(self) -> Recursion[Sketch]:
        return sketch_of(self, isinstance(self.symbol, Word))


class Accepted(NamedTuple):
    """The only entry of the stack, after the action "accept"."""

    node: Node
    start: int = 0


class TableSystem(System):
    """A system that unifies when a node is finished. Its `builder` keeps the local trees."""

    @staticmethod
    def unparse(tree: Tree) -> Iterator[Action]:
        raise StrategyError("these actions depend on a table, so a tree alone does not give them")

    @property
    def action_cost(self) -> int:
        return 1

    @cached_property
    def builder(self) -> PhraseBuilder:
        return PhraseBuilder(self)

    def is_accepted(self, configuration: Configuration) -> bool:
        return configuration.stack is not None and type(configuration.stack[0]) is Accepted

    def notes(self) -> tuple[str, ...]:
        """Return what a trace should say below its steps."""
        return ()

    def lookaheads(self, position: int, k: int = 1) -> list[Words]:
        """Return the next `k` words, or fewer with `END`. Mostly there is one way to read them."""
        found, pending = [], [(tuple[Word, ...](), position)]
        for words, at in pending:
            if len(words) == k:
                found.append(words)
            elif at == self.length:
                found.append((*words, END))
            else:
                pending += [((*words, word), end) for word, end in self.words[at]]
        return found

    def leaf(self, position: int, word: Word | None) -> Node | None:
        found = self.read(position, word)
        return Node(word, position, found.end) if found and word else None

    def node(self, production: Production, children: Sequence[Node], end: int) -> Node | str:
        """Return the node that `production` builds over `children`, or why it builds none."""
        start = children[0].start if children else end
        daughters = [c.symbol if isinstance(c.symbol, Word) else c.phrases for c in children]
        if phrases := self.builder.mothers(production, daughters, start, end):
            return Node(production.name, start, end, phrases, tuple(children))
        assert self.builder.last_clash
        dotted, phrase = self.builder.last_clash
        return why_not(dotted, phrase.category)

    def accepting(self, node: Node, before: Configuration) -> Configuration:
        """Return the last configuration, for the `node` that spans the input."""
        if any(self.start.unifies_with(phrase.category) for phrase in node.phrases):
            return Configuration((Accepted(node), None), before.position)
        return before._replace(failure=f"{node} is not the start category {self.start}")

    def unexpected(self, position: int, expected: Sequence[Words], k: int = 1) -> str:
        """Return the end of a message: what comes next, and what the table has instead."""
        found = next(map(quoted, self.lookaheads(position, k)), "an unknown word")
        listed = ", ".join(map(quoted, expected[:_MOST_EXPECTED]))
        more = f" and {len(expected) - _MOST_EXPECTED} more" * (len(expected) > _MOST_EXPECTED)
        return f"has nothing for {found}" + f", only for {listed}{more}" * bool(expected)
