"""Recursion that does not use Python's stack, for structures of any depth."""

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")

Recursion: TypeAlias = Generator[Any, Any, T]
"""The return type of a recursive function that writes `(yield f(x))` instead of calling `f(x)`."""


def run(call: Recursion[T]) -> T:
    """Run `call` and its recursive calls on an explicit stack, and return its result."""
    stack: list[Recursion[Any]] = [call]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as finished:
            stack.pop()
            result = finished.value
    return result  # type: ignore[no-any-return]
