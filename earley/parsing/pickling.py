"""Sends an engine to another process, which then compiles its grammar only once.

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
from fstruct.support.garbage_collection import collector_paused

_packed: WeakKeyDictionary[Engine, bytes] = WeakKeyDictionary()
_engines: WeakValueDictionary[bytes, Engine] = WeakValueDictionary()
_kept: deque[Engine] = deque(maxlen=4)
"""Keeps the latest engines alive: between two tasks, nothing else in a worker refers to them."""
_lock = threading.Lock()


class PackedEngine:
    """Stands for `engine` in a pickle, and comes out of it as an engine."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (_pack(self._engine),)


def _pack(engine: Engine) -> bytes:
    with _lock, collector_paused():
        if engine not in _packed:
            _packed[engine] = zlib.compress(pickle.dumps((engine.grammar, engine.limits)), 1)
        _engines.setdefault(_packed[engine], engine)
        return _packed[engine]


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
