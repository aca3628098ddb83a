"""Phrases that several formats use."""

import math
from collections.abc import Iterable


def number_of(count: int | float, noun: str) -> str:
    if count == math.inf:
        return f"infinitely many {noun}s"
    return f"{count or 'no'} {noun}{'s' if count > 1 else ''}"


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    *others, last = items
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def quoted(word: str) -> str:
    return f'"{word}"'


def unknown_words(words: list[str]) -> str:
    return f"unknown word{'s' if len(words) > 1 else ''}: {', '.join(map(quoted, words))}"


def more_readings(count: int | float) -> str:
    return f"{number_of(count, 'more reading')}; --limit N shows more"


def subsumption(left_subsumes: bool, right_subsumes: bool) -> str:
    if left_subsumes == right_subsumes:
        return (
            "Each subsumes the other: they are equal."
            if left_subsumes
            else "Neither subsumes the other."
        )
    return (
        "A subsumes B: it is more general."
        if left_subsumes
        else "B subsumes A: it is more general."
    )
