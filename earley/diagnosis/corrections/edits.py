"""Edits to the words of a sentence."""

from collections.abc import Iterable, Sequence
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


def edited(words: Sequence[_Part], edits: Iterable[WordEdit]) -> list[_Part | str]:
    """Return `words` after `edits`, which go from left to right and do not overlap."""
    result: list[_Part | str] = []
    done = 0
    for kind, start, stop, word, middle in edits:
        result += words[done:start]
        if kind == "move":
            result += [*words[middle:stop], *words[start:middle]]
        elif kind != "delete":
            result.append(word)
        done = stop
    return [*result, *words[done:]]
