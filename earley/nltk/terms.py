"""Converts logic terms both ways, as trees. NLTK's printer drops brackets, so text would not do."""

from collections.abc import Callable
from itertools import count
from typing import Any

from nltk.sem import logic

from fstruct.logic import expressions
from fstruct.logic.expressions import Binder, Bound, Expression, Name, Operation, walk
from fstruct.values.formulas import Hole

_CLASSES = {
    expressions.LAMBDA: logic.LambdaExpression,
    "exists": logic.ExistsExpression,
    "all": logic.AllExpression,
    "iota": logic.IotaExpression,
    expressions.APPLY: logic.ApplicationExpression,
    expressions.NOT: logic.NegatedExpression,
    expressions.EQUALS: logic.EqualityExpression,
    "&": logic.AndExpression,
    "|": logic.OrExpression,
    "->": logic.ImpExpression,
    "<->": logic.IffExpression,
}
_OPERATORS = {kind: operator for operator, kind in _CLASSES.items()}


def expression_from(theirs: Any, holes: list[str], bound: tuple[str, ...] = ()) -> Expression:
    """Return our expression. Each `?x` or `@x` becomes a hole, and its name is added to `holes`."""
    if isinstance(theirs, logic.AbstractVariableExpression):
        name = theirs.variable.name
        if name in bound:
            return Bound(bound.index(name))
        if name[0] not in "?@":
            return Name(name)
        if name not in holes:
            holes.append(name)
        return Hole(holes.index(name))
    operator = _OPERATORS.get(type(theirs))
    if operator is None:
        raise ValueError(f"only first-order terms are supported, and no DRT boxes: {theirs}")
    if isinstance(theirs, logic.VariableBinderExpression):
        name = theirs.variable.name
        return Binder(operator, name, expression_from(theirs.term, holes, (name, *bound)))
    parts = theirs.visit(lambda part: expression_from(part, holes, bound), tuple)
    return Operation(operator, parts)


def nltk_expression(ours: Expression, name_of_hole: Callable[[int], str]) -> Any:
    """Return NLTK's expression. A bound variable gets a number if its name is taken."""
    free = {part.text for part in walk(ours) if isinstance(part, Name)}

    def converted(part: Expression, bound: tuple[str, ...]) -> Any:
        match part:
            case Name(text):
                return logic.VariableExpression(logic.Variable(text))
            case Bound(distance):
                return converted(Name(bound[distance]), bound)
            case Hole(index):
                return converted(Name(name_of_hole(index)), bound)
            case Binder(operator, wish, body):
                stem = wish.rstrip("0123456789")
                names = (f"{stem}{number}" if number else wish for number in count())
                name = next(name for name in names if name not in free and name not in bound)
                return _CLASSES[operator](logic.Variable(name), converted(body, (name, *bound)))
        return _CLASSES[part.operator](*(converted(each, bound) for each in part.operands))

    return converted(ours, ())
