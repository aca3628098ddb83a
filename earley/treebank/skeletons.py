"""Converts between a treebank's trees and their skeletons, which have only the phrases.

Words and tags are given, so a parser has nothing to decide about them. In a skeleton, a terminal
stands for each tagged word. An extra node `ROOT` is on top: by building it, a parser decides to
stop.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from os import PathLike
from typing import TypeAlias

from earley.parsing.trees import Application, Tree
from earley.parsing.trees.binarization import PRIME
from grammar import Rule
from grammar.rule import Symbol, Word

Tagged: TypeAlias = Sequence[tuple[str, str]]  # a sentence: each word with its tag

# These names have brackets, so they differ from every label of a treebank.
ROOT = "(root)"
ANY_WORD = Word("(word)")
TOP = "TOP"
"""The label of a node that joins several top-level phrases into one tree. It is never scored."""


@lru_cache(maxsize=1 << 16)
def plain_rule(name: str, body: tuple[Symbol, ...]) -> Rule:
    return Rule(name, body)


def leaf(word: str, tag: str, position: int) -> Tree:
    return Tree(Application(plain_rule(tag, (Word(word),)), position, position + 1), (word,))


def phrase(name: str, children: Sequence[Tree], cost: int | None = None) -> Tree:
    rule = plain_rule(name, tuple([child.rule.name for child in children]))
    return Tree(Application(rule, children[0].span[0], children[-1].span[1], cost), tuple(children))


def only_trees(given: Iterable[Tree]) -> Iterator[Tree]:
    """Yield what is `given`. Raises `TypeError` for anything but trees, such as a file name."""
    items = [given] if isinstance(given, str | PathLike) else given
    for tree in items:
        if not isinstance(tree, Tree):
            raise TypeError(f"expected trees, not {type(tree).__name__}; use read_treebank")
        yield tree


def tagged_words(tree: Tree) -> list[tuple[str, str]]:
    return [(word, node.category) for node in tree.subtrees() if (word := node.rule.word)]


def skeleton(tree: Tree, terminal: Callable[[str], Word] = lambda _: ANY_WORD) -> Tree:
    """Return the skeleton of `tree`. `terminal` maps a tag to the terminal that replaces it."""

    def application(name: str, children: Sequence[Tree | str], node: Tree) -> Application:
        body: list[Symbol] = []
        for child in children:
            if isinstance(child, str):
                raise ValueError(f"in a treebank each word has a tag of its own, but not {child!r}")
            body.append(terminal(child.category) if child.rule.word else child.category)
        return Application(plain_rule(name, tuple(body)), *node.span)

    phrases = (node for node in tree.subtrees() if not node.rule.word)
    derivation = [application(node.category, node.children, node) for node in phrases]
    return Tree.from_preorder([application(ROOT, [tree], tree), *derivation], None)


def from_skeleton(derivation: Sequence[Application], sentence: Tagged, cost: int) -> Tree:
    """Return the tree for the `derivation` of a skeleton, with the words and tags of `sentence`.

    `ROOT` and the nodes that binarisation added are removed.
    """
    finished: list[list[Tree]] = []
    for rule, position, _, _ in reversed(derivation):
        children: list[Tree] = []
        for symbol in rule.body:
            if type(symbol) is Word:
                children.append(leaf(*sentence[position], position))
            else:
                children += finished.pop()
            position = children[-1].span[1] if children else position
        is_helper = rule.name == ROOT or rule.name.endswith(PRIME)
        finished.append(children if is_helper else [phrase(rule.name, children)])
    top, *others = finished[0]
    if others:
        name = derivation[1].rule.name.removesuffix(PRIME)
        return phrase(TOP if name == ROOT else name, finished[0], cost)
    return Tree(Application(top.rule, *top.span, cost), top.children)
