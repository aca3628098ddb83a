"""Sends engines and forests to other processes.

An engine is packed as the compressed pickle of its grammar and limits. If a process has packed or
unpacked the same bytes before, it reuses that engine and its tables.
"""

import os
import pickle
import threading
import zlib
from collections import deque
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from earley.parsing.engine import Engine, engine_for
from earley.parsing.forest.nodes import Constituent, Forest, ForestNode, Label, PackedItem
from fstruct.support.garbage_collection import collector_paused
from fstruct.values.graph import EMPTY

_packed: WeakKeyDictionary[Engine, bytes] = WeakKeyDictionary()
_engines: WeakValueDictionary[bytes, Engine] = WeakValueDictionary()
_kept: deque[Engine] = deque(maxlen=4)  # between two tasks, nothing else keeps them alive
_lock = threading.Lock()


class PackedEngine:
    """Stands for `engine` in a pickle, and comes out of it as an engine."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def __reduce__(self) -> tuple[Any, ...]:
        engine = self._engine
        with _lock, collector_paused():
            if engine not in _packed:
                _packed[engine] = zlib.compress(pickle.dumps((engine.grammar, engine.limits)), 1)
            _engines.setdefault(_packed[engine], engine)
            return _unpack, (_packed[engine],)


def _unpack(data: bytes) -> Engine:
    with _lock, collector_paused():
        engine = _engines.get(data)
        if engine is None:
            engine = _engines[data] = engine_for(*pickle.loads(zlib.decompress(data)))
            _packed[engine] = data
            _kept.append(engine)
        return engine


def _renew_locks() -> None:
    """Replace all locks after a fork, since threads that are now gone may have held them."""
    global _lock
    _lock = threading.Lock()
    for engine in _packed:
        engine.lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_locks)


def flatten(forest: Forest) -> bytes:
    """Return `forest` as bytes, with one row for each node.

    Pickling the nodes would recurse as deep as the forest, and include the parser's tables.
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
