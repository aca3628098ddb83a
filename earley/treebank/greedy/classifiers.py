"""Trained classifiers as plain data, and what they see. Only `fitting` needs a library.

A classifier's `odds` gives each choice a positive number, in proportion to its probability. It sees
a configuration as a tuple of strings, the *observations*: s0 is the top of the stack, and q0 the
next word. Model files name the observations, so each must keep its name and its meaning. Malformed
data from such a file raises `ValueError` or the like.
"""

import math
import struct
from collections.abc import Callable, Sequence
from functools import cache
from itertools import repeat
from operator import call, itemgetter
from sys import intern
from typing import Any

from earley.transitions.system import Configuration, OpenNode, StackNode
from earley.treebank.skeletons import Tagged

_OF_AN_ENTRY = ["label", "left", "right", "size", "first", "last", "first-word", "last-word"]
_ENTRIES = 4  # of the stack
_AHEAD = 4  # words
NAMES = [
    *(f"s{depth}.{name}" for depth in range(_ENTRIES) for name in _OF_AN_ENTRY),
    *(f"q{ahead}.{name}" for name in ("tag", "word") for ahead in range(_AHEAD)),
]
"""`left` and `right` are the labels of an entry's daughters; `first` and `last` its outer tags."""
_NO_ENTRY = ("",) * len(_OF_AN_ENTRY)
_SIZES = "0123455555"  # by the number of words; a longer entry has the size "many"

UNITS = 32  # weights are integers; a weight of so many multiplies the odds of its choice by e
LARGEST_WEIGHT = 300
_MOST_TEMPLATES = 70  # the sum of so many of the largest weights still fits into half a lane
_LANE_BITS = 16
_MIDDLE = 1 << (_LANE_BITS - 1)
_UNSEEN = 0.02  # the count that a leaf of a decision tree gives to a choice never made there


class Observer:
    """Reads the configurations of one sentence."""

    def __init__(self, sentence: Tagged) -> None:
        # Interned strings are compared by identity, which a classifier does all the time.
        self._words = (*(intern(word.lower()) for word, _ in sentence), *[""] * _AHEAD)
        self._tags = (*(intern(tag) for _, tag in sentence), *[""] * _AHEAD)
        self._known: dict[int, tuple[str, ...]] = {}
        self._entries: list[StackNode] = []  # keeps Python from reusing the ids in `_known`

    def of(self, configuration: Configuration) -> tuple[str, ...]:
        stack, position, _ = configuration
        observations: tuple[str, ...] = ()
        for _ in range(_ENTRIES):
            if stack is None:
                observations += _NO_ENTRY
                continue
            entry, stack = stack
            known = self._known.get(id(entry))
            if known is None:
                known = self._known[id(entry)] = self._describe(entry)
                self._entries.append(entry)
            observations += known
        ahead = slice(position, position + _AHEAD)
        return observations + self._tags[ahead] + self._words[ahead]

    def _describe(self, entry: Any) -> tuple[str, ...]:
        children, start = entry.children, entry.start
        if type(entry) is OpenNode:
            rule = entry.dotted.rule
            label = f"{rule.name}:{','.join(map(str, rule.body[entry.dotted.dot :]))}"
            end = children[-1].end if children else start
        else:
            label, end = self._label(entry), entry.end
        left = self._label(children[0]) if children else ""
        right = self._label(children[1]) if len(children) > 1 else ""
        size = _SIZES[end - start] if end - start < len(_SIZES) else "many"
        tags, words = self._tags, self._words
        return label, left, right, size, tags[start], tags[end - 1], words[start], words[end - 1]

    def _label(self, node: StackNode) -> str:
        return node.rule.name if node.rule else self._tags[node.start]


def reader_of(template: str) -> Callable[[Sequence[str]], Any]:
    """Return a function that picks the observations in `template`, which make one feature."""
    return itemgetter(*map(NAMES.index, template.split()))


class Linear:
    """A linear classifier. Its data maps each template and feature to [choice, weight, …].

    All the weights of a feature are packed into one long integer, with a *lane* of 16 bits for each
    choice, so a single addition adds them all. Each lane starts from the middle of its range, so a
    negative weight never borrows from the next lane.
    """

    def __init__(self, data: dict[str, dict[str, list[int]]], choices: int) -> None:
        self._choices = choices
        self._start = sum(_MIDDLE << _LANE_BITS * choice for choice in range(choices))
        self._lanes = struct.Struct(f"<{choices}H")
        self._exponential = _exponentials().__getitem__
        if len(data) > _MOST_TEMPLATES:
            raise ValueError("a lane could overflow")
        self._readers = list(map(reader_of, data))
        self._tables: list[dict[Any, int]] = []
        for template, features in data.items():
            keys = (tuple(map(intern, feature.split(" "))) for feature in features)
            named = keys if " " in template else map(intern, features)
            self._tables.append(dict(zip(named, map(self._pack, features.values()), strict=True)))

    def _pack(self, row: list[int]) -> int:
        total = 0
        for choice, weight in zip(row[::2], row[1::2], strict=True):
            if choice >= self._choices or abs(weight) > LARGEST_WEIGHT:
                raise ValueError("a weight is out of range")
            total += weight << _LANE_BITS * choice
        return total

    def odds(self, observations: Sequence[str]) -> Sequence[float]:
        features = map(call, self._readers, repeat(observations))
        total = sum(filter(None, map(dict.get, self._tables, features)), self._start)
        lanes = self._lanes.unpack(total.to_bytes(self._lanes.size, "little"))
        return list(map(self._exponential, lanes))


@cache
def _exponentials() -> list[float]:
    """The odds for each value that a lane can have."""
    reach = _MOST_TEMPLATES * LARGEST_WEIGHT
    return [0.0] * (_MIDDLE - reach) + [math.exp(n / UNITS) for n in range(-reach, reach + 1)]


class DecisionTree:
    """A decision tree. Its data is a list of nodes.

    A question is [observation, value, node if equal, node if not]. A leaf is [choice, count, …],
    where each count says how often that choice was made.
    """

    def __init__(self, data: list[list[Any]], choices: int) -> None:
        self._nodes: list[Any] = []
        for index, node in enumerate(data or [[]]):
            if node and isinstance(node[0], str):
                observation, value, equal, other = node
                if not all(type(at) is int and index < at < len(data) for at in (equal, other)):
                    raise ValueError("a question leads nowhere")
                self._nodes.append((NAMES.index(observation), value, equal, other))
            else:
                odds = [_UNSEEN] * choices
                for choice, times in zip(node[::2], node[1::2], strict=True):
                    odds[choice] += abs(times)
                self._nodes.append(odds)

    def odds(self, observations: Sequence[str]) -> Sequence[float]:
        node = self._nodes[0]
        while type(node) is tuple:
            observation, value, equal, other = node
            node = self._nodes[equal if observations[observation] == value else other]
        return node  # type: ignore[no-any-return]


CLASSIFIERS: dict[str, type[Linear | DecisionTree]] = {"linear": Linear, "tree": DecisionTree}
