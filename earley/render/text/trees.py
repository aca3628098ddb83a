"""Trees, drawn with one node a line."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

from rich.text import Text

from earley.parsing.trees import Tree
from earley.parsing.trees.nodes import building
from earley.render.splicing import DrawnNode, drawn_nodes
from earley.render.text.lines import BAD, FAINT, WORD, category, hanging, line

T = TypeVar("T")

_DEEPEST_INDENT = 60
_MOST_TEXTS = 1000


def outline(
    root: T, expand: Callable[[T], tuple[Text, Sequence[T]]], width: int | None
) -> Iterator[Text]:
    """Yield the lines of a tree of any type, one node a line.

    `expand` is called in preorder, and returns a node's label and children.
    """
    guides: list[str] = []
    stack = [(root, 0, True)]
    while stack:
        node, depth, is_last = stack.pop()
        del guides[max(0, depth - 1) :]
        indent = "".join(guides) if depth <= _DEEPEST_INDENT else f"({depth} levels deep) "
        first = indent + ("" if not depth else "└─ " if is_last else "├─ ")
        guides += ["   " if is_last else "│  "] if depth else []
        label, children = expand(node)
        if children:
            stack.append((children[-1], depth + 1, True))
            for child in children[-2::-1]:
                stack.append((child, depth + 1, False))
        rest = indent + (guides[-1] if depth else "") + ("│   " if children else "    ")
        yield from hanging(label, first, rest, width)


def tree_lines(
    tree: Tree, width: int | None, marks: Mapping[int, str] | None = None
) -> Iterator[Text]:
    """Yield the lines of `tree`: each node with its features.

    A node that has only words below it shows them beside its label. `marks` has a remark for some
    nodes, by their index in preorder.
    """
    with building(tree.size):
        tree = tree.showing()
        labels = list(tree.labels())
        root: DrawnNode | str = drawn_nodes(tree, keep=marks or ())[-1]
    text_of = lru_cache(_MOST_TEXTS)(_node_text)

    def expand(part: DrawnNode | str) -> tuple[Text, Sequence[DrawnNode | str]]:
        if isinstance(part, str):
            return text_of(None, (part,)), ()
        words = tuple([child for child in part.children if isinstance(child, str)])
        branches = len(words) < len(part.children)
        label = text_of(labels[part.number], None if branches else words)
        if marks and part.number in marks:
            label = label + line("  ", (marks[part.number], BAD))
        return label, part.children if branches else ()

    return outline(root, expand, width)


def _node_text(label: str | None, words: tuple[str, ...] | None) -> Text:
    """Return a `label`, some `words`, or the label with the words beside it."""
    if words is None:
        return category(label or "")
    shown = (" ".join(words), WORD) if words else ("ε", FAINT)
    return line(shown) if label is None else category(label) + line("  ", shown)
