"""Tells readings apart: two rules give one reading where they build the same local tree."""

from collections.abc import Hashable, Sequence

from earley.forest.nodes import Constituent, Item
from fstruct import Limits
from fstruct.quasi_destructive import Unifier
from grammar import Rule
from grammar.rule import Symbol


def drop_repeated_readings(node: Constituent, rules: Sequence[Rule], limits: Limits) -> None:
    """Where several rules build one local tree at `node`, keep it for the first of them."""
    look_alikes: dict[tuple[Symbol, ...], list[tuple[int, Item]]] = {}
    for ending in node.endings:
        look_alikes.setdefault(rules[ending[0]].body, []).append(ending)
    if len(look_alikes) == len(node.endings):
        return
    node.endings = []
    for endings in look_alikes.values():
        if len({index for index, _ in endings}) > 1 and _share_a_last_daughter(endings):
            endings = _distinct(node.start, endings, rules, limits)
        node.endings += endings


def _share_a_last_daughter(endings: list[tuple[int, Item]]) -> bool:
    rule_of: dict[Constituent | None, int] = {}
    return any(
        rule_of.setdefault(daughter, index) != index
        for index, item in endings
        for daughter in item.links[1::2] or [None]
    )


def _distinct(
    start: int, endings: list[tuple[int, Item]], rules: Sequence[Rule], limits: Limits
) -> list[tuple[int, Item]]:
    """The endings without repeats. If there are any, the rest is unpacked, a sequence an item."""
    rules_over: dict[tuple[Constituent, ...], list[int]] = {}
    for index, item in sorted(endings, key=lambda ending: ending[0]):
        for daughters in item.sequences():
            rules_over.setdefault(daughters, []).append(index)
    repeats = 0
    for daughters, indices in rules_over.items():
        if len(indices) > 1:
            trees = {local_tree(rules[i], daughters, limits): i for i in reversed(indices)}
            repeats += len(indices) - len(trees)
            indices[:] = sorted(trees.values())
    if not repeats:
        return endings
    return [(i, Item.of(start, daughters)) for daughters, kept in rules_over.items() for i in kept]


def local_tree(rule: Rule, daughters: Sequence[Constituent], limits: Limits) -> Hashable:
    """What `rule` says once it is unified with `daughters`: each category, and which of their
    open values are one. As in NLTK, it makes no difference whether a full value is shared."""
    unifier = Unifier(limits)
    roots = unifier.add(rule.graph)
    categories = [
        daughter.category.graph for daughter in daughters if daughter.category.graph.nodes
    ]
    for root, category in zip(roots[1:], categories, strict=True):
        unifier.unify(root, unifier.add(category)[0])
    numbers: dict[int, int] = {}
    parts = []
    for root in roots:
        graph = unifier.copy([root])
        leaves = [node for node, place in unifier.copied.items() if not graph.nodes[place][1]]
        parts.append((graph, tuple(numbers.setdefault(leaf, len(numbers)) for leaf in leaves)))
    return tuple(parts)
