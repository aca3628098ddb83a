"""Trained classifiers as plain data. They need no library; `fitting` makes them."""

import math
import struct
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache
from itertools import repeat
from operator import call, itemgetter
from sys import intern
from typing import Any

from earley.treebank.greedy.observations import NAMES

UNITS = 32
"""Weights are integers. A weight of `UNITS` multiplies the odds of its choice by e."""
LARGEST_WEIGHT = 300
_MOST_TEMPLATES = 70  # the sum of so many of the largest weights still fits into half a lane
_LANE_BITS = 16
_MIDDLE = 1 << (_LANE_BITS - 1)
_UNSEEN = 0.02
"""The count that a leaf of a decision tree gives to a choice that was never made there."""


def reader_of(template: str) -> Callable[[Sequence[str]], Any]:
    """Return a function that picks the observations that `template` names.

    Their values together are one feature.
    """
    return itemgetter(*map(NAMES.index, template.split()))


class Classifier(ABC):
    """Scores the possible choices of a parser, given its observations."""

    def __init__(self, data: Any, choices: int) -> None:
        """Read `data` from a model file. Raises `ValueError` or the like if it is malformed."""
        self._choices = choices

    @abstractmethod
    def odds(self, observations: Sequence[str]) -> Sequence[float]:
        """For each choice, a positive number in proportion to its probability."""


class Linear(Classifier):
    """A linear classifier. Its data maps each template and feature to [choice, weight, …].

    All the weights of a feature are packed into one long integer, with a *lane* of 16 bits for each
    choice, so a single addition adds them all. Each lane starts from the middle of its range, so a
    negative weight never borrows from the next lane.
    """

    def __init__(self, data: dict[str, dict[str, list[int]]], choices: int) -> None:
        super().__init__(data, choices)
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


class DecisionTree(Classifier):
    """A decision tree. Its data is a list of nodes.

    A question is [observation, value, node if equal, node if not]. A leaf is [choice, count, …],
    where each count says how often that choice was made.
    """

    def __init__(self, data: list[list[Any]], choices: int) -> None:
        super().__init__(data, choices)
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


CLASSIFIERS: dict[str, type[Classifier]] = {"linear": Linear, "tree": DecisionTree}
