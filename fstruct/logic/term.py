"""A term as the value of a feature."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

from fstruct.limits import Limits
from fstruct.logic.expressions import (
    APPLY,
    Binder,
    Bound,
    Expression,
    Name,
    Operation,
    flattened,
    parts_of,
    unflattened,
    walk,
)
from fstruct.logic.printer import write_expression
from fstruct.logic.reduction import normalize
from fstruct.values.atoms import Scalar
from fstruct.values.formulas import Filler, Formula, Hole


class Term(Formula):
    """A logic term in normal form. Terms are equal up to the names of their bound variables."""

    def __init__(self, expression: Expression) -> None:
        self.expression = expression
        # Prefix notation is flat, so comparing deep terms needs no recursion.
        self._symbols = tuple(_symbols(expression))
        self._hash = hash(self._symbols)

    @cached_property
    def holes(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(s.index for s in self._symbols if isinstance(s, Hole)))

    @property
    def size(self) -> int:
        return len(self._symbols)

    @cached_property
    def rank(self) -> str:
        # The final space makes the term <a> differ from the atom a. The dot makes a bound
        # variable differ from the constant <0>.
        parts = []
        for symbol in self._symbols:
            if isinstance(symbol, Hole):
                parts.append("? ")
            else:
                parts.append(f"{symbol}. " if isinstance(symbol, int) else f"{symbol} ")
        return "".join(parts)

    @property
    def names(self) -> set[str]:
        """The constants and free variables."""
        return {part.text for part in walk(self.expression) if isinstance(part, Name)}

    def always_differs(self, other: "Term") -> bool:
        """Return whether the terms differ at a place that no filling of their holes can change."""
        pairs = [(self.expression, other.expression)]
        for left, right in pairs:
            if _is_open(left) or _is_open(right):
                continue
            if next(_symbols(left)) != next(_symbols(right)):
                return True
            pairs += zip(parts_of(left), parts_of(right), strict=False)
        return False

    def fill(self, fillers: Mapping[int, Filler], limits: Limits) -> "Term":
        parts = {index: _as_expression(filler) for index, filler in fillers.items()}
        return Term(normalize(self.expression, parts, limits))

    def write(self, write_hole: Callable[[int], str]) -> str:
        text = write_expression(self.expression, write_hole, flat=False)
        # Without brackets, NLTK reads app(?f,?x) as ?f(?x).
        return f"<({text})>" if text.startswith("app(?") else f"<{text}>"

    def spell(self, write_hole: Callable[[int], str]) -> str:
        """Return the term as NLTK prints it."""
        return write_expression(self.expression, write_hole, flat=True)

    def __str__(self) -> str:
        return self.spell(lambda index: f"?x{index + 1}")

    def __repr__(self) -> str:
        return f"<{self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._symbols == other._symbols

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        # By default, pickle would recurse, and store a hash that is valid only in this process.
        return _from_flat, (flattened(self.expression),)


def _from_flat(parts: list[Any]) -> Term:
    return Term(unflattened(parts))


def _is_open(expression: Expression) -> bool:
    """Return whether `expression` is a hole, alone or with arguments: it may become anything."""
    while isinstance(expression, Operation) and expression.operator == APPLY:
        expression = expression.operands[0]
    return isinstance(expression, Hole)


def _symbols(expression: Expression) -> Iterator[object]:
    for part in walk(expression):
        match part:
            case Name(text):
                yield text
            case Bound(distance):
                yield distance
            case Binder(operator) | Operation(operator):
                yield (operator,)
            case Hole():
                yield part


def _as_expression(filler: Filler) -> Expression:
    """Return `filler` as an expression. A value that is no term or hole becomes a constant."""
    if isinstance(filler, Term):
        return filler.expression
    if isinstance(filler, Hole):
        return filler
    if isinstance(filler, Formula):
        return Name(filler.write(lambda _: "?"))
    return Name(filler.spelling if isinstance(filler, Scalar) else filler)
