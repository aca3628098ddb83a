"""What the systems with a table share."""

from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

from earley.parsing.forest.building import LocalTree, Phrase
from earley.parsing.words.tokens import Matches
from earley.transitions.system import Configuration, System, why_not
from fstruct import Limits
from grammar import Grammar
from grammar.dotted import DottedRule
from grammar.rule import Symbol, Word
from grammar.tables.productions import END, Production, Words, quoted

Table = TypeVar("Table")

_MOST_EXPECTED = 8  # a message lists only so many of the words that could have come


class Node(NamedTuple):
    """A word, or a finished node of the backbone's tree with its `phrases`."""

    label: Symbol
    start: int
    end: int
    phrases: tuple[Phrase, ...] = ()
    children: "tuple[Node, ...]" = ()

    def __str__(self) -> str:
        if isinstance(self.label, Word):
            return self.label.text
        return "|".join(str(phrase.category) for phrase in self.phrases)


class Accepted(NamedTuple):
    """The only entry of the stack, after the action "accept"."""

    node: Node
    start: int = 0


class TableSystem(System, Generic[Table]):
    """A system that unifies when a node is finished. It keeps the `local_trees`."""

    def __init__(self, grammar: Grammar, words: Matches, limits: Limits, table: Table) -> None:
        super().__init__(grammar, words, limits)
        self.table = table
        self.local_trees: list[LocalTree] = []
        self.action_cost = 1  # only a table is read; unification is paid for in `node`

    def is_accepted(self, configuration: Configuration) -> bool:
        return isinstance(configuration.top, Accepted)

    def notes(self) -> tuple[str, ...]:
        """Return what a trace should say below its steps."""
        return ()

    def lookaheads(self, position: int, k: int = 1) -> list[Words]:
        """Return the next `k` words, or fewer with `END`. Mostly there is one way to read them."""
        found = []
        pending: list[tuple[Words, int]] = [((), position)]
        for words, at in pending:
            if len(words) == k:
                found.append(words)
            elif at == self.length:
                found.append((*words, END))
            else:
                if len(self.words[at]) > 1:  # then there may be exponentially many ways
                    self.spend(k * len(self.words[at]))
                pending += [((*words, word), end) for word, end in self.words[at]]
        return found

    def leaf(self, position: int, word: Word | None) -> Node | None:
        found = self.read(position, word)
        return Node(word, position, found.end) if found and word else None

    def node(self, production: Production, children: Sequence[Node], end: int) -> Node | str:
        """Unify each rule of `production` with each choice among the phrases of `children`.

        Return the node with all the mothers. If there is none, return the last clash in words.
        """
        begun: list[tuple[DottedRule, tuple[Phrase, ...]]]
        begun = [(DottedRule.of(rule), ()) for rule in production.rules]
        for child in children:
            before, begun = begun, []
            for dotted, found in before:
                if isinstance(child.label, Word):
                    begun.append((DottedRule(dotted.rule, dotted.dot + 1, dotted.graph), found))
                self.spend(len(child.phrases))
                for phrase in child.phrases:
                    if advanced := dotted.advance(phrase.category, self.limits):
                        begun.append((advanced, (*found, phrase)))
            if not begun:
                return why_not(dotted, child.phrases[-1].category)
        start = children[0].start if children else end
        mothers = {}
        for dotted, found in begun:
            if not dotted.rule.is_plain:
                self.note_built(dotted.rule, dotted.mother)
            mother = Phrase(start, dotted.mother, end)
            mothers[mother] = True
            self.local_trees.append(LocalTree(dotted.rule, mother, found))
        return Node(production.name, start, end, tuple(mothers), tuple(children))

    def accepting(self, node: Node, before: Configuration) -> Configuration:
        """Return the last configuration, for the `node` that spans the input."""
        if any(self.start.unifies_with(phrase.category) for phrase in node.phrases):
            return Configuration((Accepted(node), None), before.position)
        return before._replace(failure=f"{node} is not the start category {self.start}")


def has_nothing_for(found: Sequence[Words], expected: Sequence[Words]) -> str:
    """Return the end of a message: what comes next, and what a table has instead."""
    text = "has nothing for " + (" or ".join(map(quoted, found)) or "an unknown word")
    if expected:
        text += ", only for " + ", ".join(map(quoted, expected[:_MOST_EXPECTED]))
    if len(expected) > _MOST_EXPECTED:
        text += f" and {len(expected) - _MOST_EXPECTED} more"
    return text
