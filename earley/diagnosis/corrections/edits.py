"""Edits to the words of a sentence."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeVar

_Part = TypeVar("_Part", bound=object)


class WordEdit(NamedTuple):
    """The words from `start` to `stop` give way to `word`, or to nothing.

    In a move they stay, but those from `middle` on change places with those before it.
    """

    kind: Literal["replace", "insert", "delete", "move"]
    start: int
    stop: int
    word: str = ""
    middle: int = 0
    category: str = ""
    """What `word` is in the corrected sentence. Empty if a rule names it beside other daughters."""


def in_order(one: WordEdit, other: WordEdit) -> bool:
    """Return whether `other` comes after `one`, or is a replacement within the move `one`."""
    is_within = (one.kind, other.kind) == ("move", "replace") and one.start <= other.start
    return one.stop <= other.start or is_within


def edited(words: Sequence[_Part], edits: Sequence[WordEdit]) -> list[_Part | str]:
    """Return `words` after `edits`, which are `in_order`."""
    result: list[_Part | str] = list(words)
    for kind, start, stop, word, middle, _ in reversed(edits):
        if kind == "move":
            result[start:stop] = result[middle:stop] + result[start:middle]
        else:
            result[start:stop] = [] if kind == "delete" else [word]
    return result
