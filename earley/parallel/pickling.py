"""Sends an engine to another process, which then compiles its grammar only once.

An engine travels as its grammar and limits, in a parcel of bytes. A process that already has the
engine for a parcel, because it packed or unpacked it before, goes on with that one and its tables.
"""

import os
import pickle
import threading
import zlib
from collections import deque
from weakref import WeakKeyDictionary, WeakValueDictionary

from earley.chart.engine import Engine
from fstruct.support.garbage_collection import collector_paused

_parcels: WeakKeyDictionary[Engine, bytes] = WeakKeyDictionary()
_engines: WeakValueDictionary[bytes, Engine] = WeakValueDictionary()
_kept: deque[Engine] = deque(maxlen=4)
"""Between two tasks, nothing else in a worker holds on to an engine."""
_lock = threading.Lock()


def pack(engine: Engine) -> bytes:
    with _lock, collector_paused():
        if engine not in _parcels:
            _parcels[engine] = zlib.compress(pickle.dumps((engine.grammar, engine.limits)), 1)
        _engines.setdefault(_parcels[engine], engine)
        return _parcels[engine]


def unpack(parcel: bytes) -> Engine:
    with _lock, collector_paused():
        engine = _engines.get(parcel)
        if engine is None:
            engine = _engines[parcel] = Engine(*pickle.loads(zlib.decompress(parcel)))
            _parcels[engine] = parcel
            _kept.append(engine)
        return engine


def _renew_locks() -> None:
    """A forked process inherits the engines, but not the threads that may have held their locks."""
    global _lock
    _lock = threading.Lock()
    for engine in _parcels:
        engine.lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_locks)
