"""Builds a packed forest from local trees, so that all algorithms count readings in one way."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from earley.parsing.forest.counting import Readings, count_readings
from earley.parsing.forest.nodes import Constituent, Forest, Label, PackedItem
from earley.parsing.trees import Application
from fstruct import Limits
from grammar import Grammar, Rule
from grammar.dotted import Category, build
from grammar.rule import Word


class Phrase(NamedTuple):
    """[i, A, k]: the tokens from i to k are an A."""

    start: int
    category: Category
    end: int

    def __str__(self) -> str:
        return f"[{self.start}, {self.category}, {self.end}]"


class LocalTree(NamedTuple):
    """A mother and its daughters, built by `rule`. `daughters` has the phrases, but no words."""

    rule: Rule
    mother: Phrase
    daughters: tuple[Phrase, ...]


def rule_indices(grammar: Grammar) -> dict[Rule, int]:
    """Return the index by which a forest names each rule: the first, if it is written twice."""
    return {rule: index for index, rule in reversed(list(enumerate(grammar.rules)))}


def forest_of(trees: Iterable[LocalTree], grammar: Grammar, length: int, limits: Limits) -> Forest:
    """Return the forest that the local `trees` form for a sentence of `length` tokens.

    Each daughter in `trees` must also be the mother of one of them.
    """
    index_of = rule_indices(grammar)
    nodes: dict[Phrase, Constituent] = {}

    def node(phrase: Phrase) -> Constituent:
        if phrase not in nodes:
            nodes[phrase] = Constituent(Label(*phrase.category), phrase.start, phrase.end, [])
        return nodes[phrase]

    for rule, mother, daughters in dict.fromkeys(trees):
        item = PackedItem.of(mother.start, tuple(map(node, daughters)))
        node(mother).endings.append((index_of[rule], item))
    start = Category(grammar.start_name, grammar.start_graph)
    roots = [
        root
        for phrase, root in nodes.items()
        if phrase.start == 0 and phrase.end == length and start.unifies_with(phrase.category)
    ]
    return Forest(roots, count_readings(roots, Readings(grammar, limits)))


def local_trees(derivation: Sequence[Application], limits: Limits) -> Iterable[LocalTree]:
    """Yield the local trees of `derivation`, which is in preorder. Daughters come first."""
    finished: list[Phrase] = []
    for rule, start, end, _ in reversed(derivation):
        daughters = [symbol if isinstance(symbol, Word) else finished.pop() for symbol in rule.body]
        built = build(rule, [d if isinstance(d, Word) else d.category for d in daughters], limits)
        assert built is not None
        finished.append(Phrase(start, built.mother, end))
        yield LocalTree(rule, finished[-1], tuple(d for d in daughters if isinstance(d, Phrase)))
