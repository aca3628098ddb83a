"""Beta reduction to normal form, leftmost redex first, on Krivine's (2007) machine."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from fstruct.errors import LimitError
from fstruct.limits import Limits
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
    return run(_Machine(limits).normalize(_Closure(expression, None, fillers), 0))


class _Machine:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._steps = 0

    def normalize(self, closure: _Closure, level: int) -> Recursion[Expression]:
        (head, scope, fillers), arguments = self._unwind(closure, level)
        if isinstance(head, Binder):
            body = yield self.normalize(_Closure(head.body, (level, scope), fillers), level + 1)
            head = Binder(head.operator, head.name, body)
        elif isinstance(head, Operation):
            operands = []
            for operand in head.operands:
                operands.append((yield self.normalize(_Closure(operand, scope, fillers), level)))
            head = Operation(head.operator, tuple(operands))
        for argument in reversed(arguments):
            head = Operation(APPLY, (head, (yield self.normalize(argument, level))))
        return head

    def _unwind(self, closure: _Closure, level: int) -> tuple[_Closure, list[_Closure]]:
        """Reduce until the head is no redex. Return it and its arguments, last one first."""
        head, scope, fillers = closure
        arguments: list[_Closure] = []
        while True:
            self._count_step()
            if isinstance(head, Operation) and head.operator == APPLY:
                arguments.append(_Closure(head.operands[1], scope, fillers))
                head = head.operands[0]
            elif isinstance(head, Binder) and head.operator == LAMBDA and arguments:
                head, scope = head.body, (arguments.pop(), scope)
            elif isinstance(head, Hole) and head.index in fillers:
                head, scope, fillers = fillers[head.index], None, {}
            elif isinstance(head, Bound):
                meaning = _look_up(scope, head.distance)
                if isinstance(meaning, int):
                    return _Closure(Bound(level - meaning - 1), None, {}), arguments
                head, scope, fillers = meaning
            else:
                return _Closure(head, scope, fillers), arguments

    def _count_step(self) -> None:
        self._steps += 1
        if self._steps > self._limits.max_reduction_steps:
            reason = f"a term has no normal form after {self._limits.max_reduction_steps} steps"
            raise LimitError("max_reduction_steps", reason)


def _look_up(scope: _Scope, distance: int) -> _Closure | int:
    while scope is not None and distance:
        scope, distance = scope[1], distance - 1
    assert scope is not None, "terms have no dangling bound variables"
    return scope[0]
