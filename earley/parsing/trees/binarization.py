"""Binarises trees in four styles, and undoes that. The name of a new node ends in a prime."""

from earley.parsing.trees import Application, Tree
from fstruct.unification.quasi_destructive import Unifier
from fstruct.values.graph import Graph, Ref
from grammar import Rule
from grammar.rule import Symbol, bare_category
from grammar.transforms.binarization import STYLES, helper_spans

PRIME = "′"


class _BinarizedRule(Rule):
    """One of the short rules that a rule was split into. `whole` is the original rule."""

    __slots__ = ("whole",)
    whole: Rule


def binarize(tree: Tree, binarization: str) -> Tree:
    """Return `tree` with at most two daughters at each node, in style "l", "r2", "r1" or "r0"."""
    if binarization not in STYLES:
        raise ValueError(f"the binarization is one of {', '.join(STYLES)}, not {binarization!r}")
    _refuse_typed(tree)
    positions = {id(node): index for index, node in enumerate(tree.subtrees())}
    nodes: list[tuple[Application, int | None]] = []
    pending: list[tuple[Tree, int]] = [(tree, 0)]  # a node, and which of its `spans` is next
    while pending:
        node, level = pending.pop()
        spans = [(0, len(node.children))]  # the daughters below this node, and below each new one
        if not node.rule.word:
            spans += helper_spans(len(node.children), binarization)
        first, last = spans[level]
        symbols = list(node.rule.body[first:last])
        below = [(child, 0) for child in node.children[first:last]]
        if level + 1 < len(spans):
            start, stop = spans[level + 1]
            symbols[start - first : stop - first] = [node.category + PRIME]
            below[start - first : stop - first] = [(node, level + 1)]
        rule = node.rule
        if len(spans) > 1:
            name = node.category + PRIME if level else node.category
            rule = _BinarizedRule(name, tuple(symbols), source=rule.source.as_computed())
            rule.whole = node.rule
        borders = _borders(node)
        position = None if level else positions[id(node)]
        nodes.append((Application(rule, borders[first], borders[last]), position))
        pending += [(part, at) for part, at in reversed(below) if isinstance(part, Tree)]
    return _tree(nodes, tree)


def _refuse_typed(tree: Tree) -> None:
    if tree.rule_name:
        raise ValueError("the tree of a typed grammar cannot be binarized or unbinarized")


def unbinarize(tree: Tree) -> Tree:
    """Undo `binarize`: return `tree` without the nodes whose names end in a prime."""
    _refuse_typed(tree)
    nodes: list[tuple[Application, int | None]] = []
    for position, node in enumerate(tree.subtrees()):
        if not node.category.endswith(PRIME):
            rule = node.rule.whole if isinstance(node.rule, _BinarizedRule) else _spliced(node)
            nodes.append((Application(rule, *node.span), position))
    return _tree(nodes, tree)


def _spliced(node: Tree) -> Rule:
    """Return the rule of `node`, with each primed daughter replaced by its own daughters."""
    body: list[Symbol] = []
    pending = list(zip(node.rule.body, node.children, strict=True))[::-1]
    while pending:
        symbol, child = pending.pop()
        if isinstance(child, Tree) and child.category.endswith(PRIME):
            pending += list(zip(child.rule.body, child.children, strict=True))[::-1]
        else:
            body.append(symbol)
    return node.rule if tuple(body) == node.rule.body else Rule(node.category, tuple(body))


def _borders(node: Tree) -> list[int]:
    """Return the position at which each daughter of `node` starts, and then the node's end."""
    borders = [node.span[0]]
    for child in node.children:
        if isinstance(child, Tree):
            borders.append(child.span[1])
        else:
            borders.append(borders[-1] + len(child.split()))
    return [*borders[:-1], node.span[1]]


def _tree(nodes: list[tuple[Application, int | None]], origin: Tree) -> Tree:
    """Build a tree from `nodes`, which are in preorder.

    Each comes with the preorder index of the node of `origin` whose features it takes, or with None
    if it takes no features.
    """
    whole: Graph | None = None
    if origin.has_features:
        unifier = Unifier()
        roots = unifier.add(origin.whole_graph())
        refs: list[Ref] = [
            unifier.add(bare_category(step.rule.name))[0] if at is None else roots[at]
            for step, at in nodes
        ]
        whole = unifier.copy(refs)
    return Tree.from_preorder([step for step, _ in nodes], whole, origin.drawing)
