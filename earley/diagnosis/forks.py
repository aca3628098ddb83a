"""Where the readings of an ambiguous sentence part."""

from collections.abc import Iterable, Iterator

from earley.diagnosis.data import Fork, Option, Phrase
from earley.tree import Tree


def find_forks(trees: Iterable[Tree]) -> list[Fork]:
    """The highest phrases at which each tree differs from the first."""
    first, *others = trees
    forks: dict[Phrase, dict[object, Option]] = {}
    for reading, other in enumerate(others, 2):
        for ours, theirs in _differences(first, other):
            options = forks.setdefault(Phrase(ours.category, ours.span), {})
            options.setdefault(_local(ours), Option(1, ours.rule, _daughters(ours)))
            options.setdefault(_local(theirs), Option(reading, theirs.rule, _daughters(theirs)))
    return [Fork(phrase, tuple(options.values())) for phrase, options in forks.items()]


def _differences(first: Tree, second: Tree) -> Iterator[tuple[Tree, Tree]]:
    pending = [(first, second)]
    while pending:
        ours, theirs = pending.pop()
        if _local(ours) != _local(theirs):
            yield ours, theirs
        else:
            pending += reversed(list(zip(_subtrees(ours), _subtrees(theirs), strict=True)))


def _subtrees(tree: Tree) -> list[Tree]:
    return [child for child in tree.children if isinstance(child, Tree)]


def _daughters(tree: Tree) -> tuple[Phrase, ...]:
    return tuple(Phrase(child.category, child.span) for child in _subtrees(tree))


def _local(tree: Tree) -> object:
    return tree.rule, _daughters(tree)
