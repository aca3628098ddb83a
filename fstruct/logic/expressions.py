"""The syntax tree of a term.

A bound variable is stored as the number of binders between it and the binder that binds it
(de Bruijn 1972). So terms that differ only in the names of bound variables are equal, and
substitution cannot capture a variable.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from fstruct.values.formulas import Hole

LAMBDA = "\\"
APPLY = "apply"
NOT = "-"
EQUALS = "="


@dataclass(frozen=True, slots=True)
class Name:
    """A constant or a free variable."""

    text: str


@dataclass(frozen=True, slots=True)
class Bound:
    """A bound variable, as a de Bruijn index: 0 refers to the nearest binder."""

    distance: int


@dataclass(frozen=True, slots=True)
class Binder:
    """A lambda or a quantifier. `name` is only the preferred name for printing its variable."""

    operator: str
    name: str = field(compare=False)
    body: "Expression"


@dataclass(frozen=True, slots=True)
class Operation:
    """An application, a connective or an equation."""

    operator: str
    operands: tuple["Expression", ...]


Expression: TypeAlias = Name | Bound | Hole | Binder | Operation


def walk(expression: Expression) -> Iterator[Expression]:
    """Yield `expression` and all its parts, in prefix order."""
    stack = [expression]
    while stack:
        part = stack.pop()
        yield part
        stack += reversed(parts_of(part))


def parts_of(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Operation):
        return expression.operands
    return (expression.body,) if isinstance(expression, Binder) else ()


def flattened(expression: Expression) -> list[Any]:
    """Return the parts in prefix order, with a pair for each binder and each operation."""
    parts: list[Any] = []
    for part in walk(expression):
        if isinstance(part, Binder):
            parts.append((part.operator, part.name))
        elif isinstance(part, Operation):
            parts.append((part.operator, len(part.operands)))
        else:
            parts.append(part)
    return parts


def unflattened(parts: list[Any]) -> Expression:
    """Undo `flattened`."""
    finished: list[Expression] = []
    for part in reversed(parts):
        match part:
            case (operator, str(name)):
                finished.append(Binder(operator, name, finished.pop()))
            case (operator, int(number)):
                finished.append(Operation(operator, tuple(finished.pop() for _ in range(number))))
            case _:
                finished.append(part)
    return finished[0]
