"""What every parsing strategy does."""

from abc import ABC, abstractmethod
from typing import Any

from earley.classroom.traces import Layout, Trace
from earley.forest.enumeration import derivations
from earley.forest.nodes import Forest
from earley.forest.resolution import resolve
from earley.sentences.tokens import Sentence
from earley.tree import Tree
from fstruct import Limits
from grammar import Grammar


class Strategy(ABC):
    """The interface through which `Parser` uses a parsing algorithm."""

    def __init__(self, name: str, grammar: Grammar, limits: Limits) -> None:
        self.name = name
        self.grammar = grammar
        self.limits = limits

    @abstractmethod
    def forest(self, sentence: Sentence) -> Forest:
        """Return the forest of the readings that the strategy finds for `sentence`."""

    @abstractmethod
    def trace(self, sentence: Sentence) -> Trace:
        """Return the steps that the strategy takes on `sentence`."""

    def first_tree(self, forest: Forest) -> Tree | None:
        for derivation in derivations(forest, self.grammar, True, self.limits):
            return resolve(derivation, self.grammar, self.limits)
        return None

    def new_trace(
        self, sentence: Sentence, layout: Layout, steps: Any, tree: Tree | None, **more: Any
    ) -> Trace:
        unknown = tuple(dict.fromkeys(sentence.tokens[position] for position in sentence.unknown))
        return Trace(
            self.name, sentence.text, sentence.tokens, layout, steps, tree, unknown, **more
        )
