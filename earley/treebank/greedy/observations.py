"""What a classifier sees of a configuration: a tuple of strings, its *observations*.

s0 is the top of the stack, and q0 the next word. Model files name the observations that they
use, so each must keep its name and its meaning.
"""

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
"""`left` and `right` are the labels of an entry's daughters.

`first` and `last` are the tags of its first and last word.
"""
_NO_ENTRY = ("",) * len(_OF_AN_ENTRY)
_SIZES = "0123455555"  # by the number of words; a longer entry has the size "many"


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
