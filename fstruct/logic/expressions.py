"""The syntax tree of a term.

A bound variable is the number of binders between it and its own (de Bruijn 1972). So terms that
differ only in the names of bound variables are equal, and substitution cannot capture.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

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
    distance: int


@dataclass(frozen=True, slots=True)
class Binder:
    """A lambda or a quantifier. `name` is only a wish for how to print its variable."""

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
    """All parts of `expression`, from left to right."""
    stack = [expression]
    while stack:
        part = stack.pop()
        yield part
        stack += reversed(parts_of(part))


def parts_of(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Operation):
        return expression.operands
    return (expression.body,) if isinstance(expression, Binder) else ()
