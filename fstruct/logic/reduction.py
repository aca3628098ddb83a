"""Beta reduction to normal form, leftmost redex first, on Krivine's (2007) machine."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from fstruct.limits import Budget, Limits
from fstruct.logic.expressions import APPLY, LAMBDA, Binder, Bound, Expression, Operation
from fstruct.support.trampoline import Recursion, run
from fstruct.values.formulas import Hole


class _Closure(NamedTuple):
    """An argument that is not evaluated yet, with the meaning of its variables and holes."""

    expression: Expression
    scope: "_Scope"
    fillers: Mapping[int, Expression]


_Scope: TypeAlias = "tuple[_Closure | int, _Scope] | None"
"""A linked list of the bound variables, innermost first. Each entry is the argument that the
variable is bound to or, if it has none, the nesting level of its binder in the result."""


def normalize(
    expression: Expression, fillers: Mapping[int, Expression], limits: Limits
) -> Expression:
    """Return the normal form of `expression` after its holes are replaced by `fillers`."""
    reason = f"a term has no normal form after {limits.max_reduction_steps} steps"
    budget = Budget.of(limits, "max_reduction_steps", reason)
    return run(_normal_form(_Closure(expression, None, fillers), 0, budget))


def _normal_form(closure: _Closure, level: int, budget: Budget) -> Recursion[Expression]:
    """Reduce the head, and then all parts. `level` is the number of binders above `closure`."""
    (head, scope, fillers), arguments = _reduce_head(closure, level, budget)
    if isinstance(head, Binder):
        body = yield _normal_form(_Closure(head.body, (level, scope), fillers), level + 1, budget)
        head = Binder(head.operator, head.name, body)
    elif isinstance(head, Operation):
        operands = []
        for operand in head.operands:
            operands.append((yield _normal_form(_Closure(operand, scope, fillers), level, budget)))
        head = Operation(head.operator, tuple(operands))
    for argument in reversed(arguments):
        head = Operation(APPLY, (head, (yield _normal_form(argument, level, budget))))
    return head


def _reduce_head(closure: _Closure, level: int, budget: Budget) -> tuple[_Closure, list[_Closure]]:
    """Reduce until the head is no redex. Return it and its arguments, last one first."""
    head, scope, fillers = closure
    arguments: list[_Closure] = []
    while True:
        budget.spend()
        if isinstance(head, Operation) and head.operator == APPLY:
            head, argument = head.operands
            arguments.append(_Closure(argument, scope, fillers))
        elif isinstance(head, Binder) and head.operator == LAMBDA and arguments:
            scope = (arguments.pop(), scope)
            head = head.body
        elif isinstance(head, Hole) and head.index in fillers:
            head, scope, fillers = fillers[head.index], None, {}
        elif isinstance(head, Bound):
            meaning = _look_up(scope, head.distance)
            if isinstance(meaning, int):
                return _Closure(Bound(level - meaning - 1), None, {}), arguments
            head, scope, fillers = meaning
        else:
            return _Closure(head, scope, fillers), arguments


def _look_up(scope: _Scope, distance: int) -> _Closure | int:
    """Return the entry at `distance` in `scope`. A term has no variable without a binder."""
    while scope is not None:
        meaning, scope = scope
        if not distance:
            return meaning
        distance -= 1
    raise AssertionError
