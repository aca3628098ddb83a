"""Turns a forest into bytes and back.

Pickling the nodes directly would recurse as deep as the forest, and include the parser's tables.
"""

import pickle
from typing import Any

from earley.parsing.forest.nodes import Constituent, Forest, ForestNode, Label, PackedItem
from fstruct.values.graph import EMPTY


def flatten(forest: Forest) -> bytes:
    """Return `forest` as bytes, with one row for each node.

    Categories keep only their names, because a tree's features are computed from the rules.
    """
    nodes: list[ForestNode] = list(forest.roots)
    numbers: dict[ForestNode | None, int] = {None: -1}
    numbers.update((root, number) for number, root in enumerate(nodes))

    def number_of(node: ForestNode) -> int:
        if node not in numbers:
            numbers[node] = len(nodes)
            nodes.append(node)
        return numbers[node]

    rows: list[tuple[Any, ...]] = []
    for node in nodes:
        if isinstance(node, PackedItem):
            rows.append((list(map(number_of, node.links)), node.start))
        else:
            endings = [(rule, number_of(item)) for rule, item in node.endings]
            rows.append((endings, node.start, node.end, node.category.symbol))
    return pickle.dumps((len(forest.roots), forest.readings, rows))


def unflatten(data: bytes) -> Forest:
    roots, readings, rows = pickle.loads(data)
    nodes: list[Any] = []
    for _, start, *rest in rows:
        if rest:
            end, symbol = rest
            nodes.append(Constituent(Label(symbol, EMPTY), start, end, []))
        else:
            nodes.append(PackedItem(start, []))
    nodes.append(None)  # it has the number -1
    for node, (below, *_) in zip(nodes, rows, strict=False):
        if isinstance(node, PackedItem):
            node.links = [nodes[number] for number in below]
        else:
            node.endings = [(rule, nodes[number]) for rule, number in below]
    return Forest(nodes[:roots], readings)
