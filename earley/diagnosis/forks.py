"""Finds where the readings of an ambiguous sentence differ."""

from collections.abc import Iterable, Iterator
from itertools import islice

from earley.diagnosis.data import Diagnosis, Fork, NamedSpan, Option
from earley.parsing.trees import Tree
from earley.parsing.words.tokens import Sentence
from grammar.rule import Rule, name_with_gap

_TREES_COMPARED = 30  # later trees mostly combine the choices of earlier ones


def why_ambiguous(sentence: Sentence, count: int | float, trees: Iterable[Tree]) -> Diagnosis:
    """Return the diagnosis of a sentence with `count` readings: where its `trees` differ."""
    forks = _forks(list(islice(trees, _TREES_COMPARED))) if count > 1 else []
    return Diagnosis(sentence.text, sentence.tokens, count, forks=forks)


def _forks(readings: list[Tree]) -> list[Fork]:
    """Return the highest phrases at which each tree differs from the first or the previous tree."""
    forks: dict[NamedSpan, dict[object, tuple[Option, Tree]]] = {}
    for later in range(1, len(readings)):
        for earlier in dict.fromkeys([0, later - 1]):
            for pair in _differences(readings[earlier], readings[later]):
                options = forks.setdefault(_named(pair[0]), {})
                for index, node in zip((earlier, later), pair, strict=True):
                    options.setdefault(_local(node), (Option(index + 1, *_local(node)), node))
    return [Fork(phrase, *zip(*options.values(), strict=True)) for phrase, options in forks.items()]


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


def _local(tree: Tree) -> tuple[Rule, tuple[NamedSpan, ...]]:
    return tree.rule, tuple(map(_named, _subtrees(tree)))


def _named(tree: Tree) -> NamedSpan:
    return NamedSpan(name_with_gap(tree.graph) or tree.category, tree.span)
