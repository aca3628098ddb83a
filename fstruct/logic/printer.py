"""Terms as text, spelt as NLTK spells them."""

from collections.abc import Callable
from itertools import count

from fstruct.logic.expressions import (
    APPLY,
    EQUALS,
    LAMBDA,
    NOT,
    Binder,
    Bound,
    Expression,
    Name,
    Operation,
    walk,
)
from fstruct.support.trampoline import Recursion, run
from fstruct.values.formulas import Hole


def write_expression(expression: Expression, write_hole: Callable[[int], str], flat: bool) -> str:
    """Return `expression` as text. `write_hole` gives the text of each hole.

    With `flat`, `a & (b & c)` loses its inner brackets, and so reads back as a different term.
    """
    return run(_Printer(expression, write_hole, flat).write(expression))


class _Printer:
    def __init__(
        self, expression: Expression, write_hole: Callable[[int], str], flat: bool
    ) -> None:
        self._write_hole = write_hole
        self._flat = flat
        self._taken = {part.text for part in walk(expression) if isinstance(part, Name)}
        self._bound: list[str] = []

    def write(self, expression: Expression) -> Recursion[str]:
        match expression:
            case Name(text):
                return text
            case Bound(distance):
                return self._bound[-1 - distance]
            case Hole(index):
                return self._write_hole(index)
            case Binder():
                return (yield from self._binder(expression))
        if expression.operator == APPLY:
            return (yield from self._application(expression))
        if expression.operator == NOT:
            return NOT + (yield from self._operand(expression.operands[0]))
        operator = expression.operator
        left, right = expression.operands
        first = yield self.write(left)
        second = yield self.write(right)
        if operator == EQUALS and _ends_in_quantifier(left):
            first = f"({first})"
        if operator in ("&", "|"):  # a chain of these needs no inner brackets
            first = first[1:-1] if _is(left, operator) else first
            second = second[1:-1] if _is(right, operator) and self._flat else second
        return f"({first} {operator} {second})"

    def _binder(self, binder: Binder) -> Recursion[str]:
        operator = binder.operator
        names = []
        body: Expression = binder
        while isinstance(body, Binder) and body.operator == operator:
            names.append(self._free_name(body.name))
            self._taken.add(names[-1])
            body = body.body
        self._bound += names
        text = yield from self._operand(body)
        del self._bound[-len(names) :]
        self._taken -= set(names)
        space = "" if operator == LAMBDA else " "
        return f"{operator}{space}{' '.join(names)}.{text}"

    def _application(self, application: Operation) -> Recursion[str]:
        head, arguments = _uncurry(application)
        function = yield self.write(head)
        texts = []
        for argument in arguments:
            texts.append((yield self.write(argument)))
        if isinstance(head, Binder) or _is(head, NOT):
            function = f"({function})"
        return f"{function}({','.join(texts)})"

    def _operand(self, operand: Expression) -> Recursion[str]:
        """Write the operand of a negation or a binder.

        An application of the form `(…)(…)` gets brackets, or the operator would apply only to its
        first part.
        """
        text: str = yield self.write(operand)
        if _is(operand, APPLY) and isinstance(_uncurry(operand)[0], Binder | Operation):
            return f"({text})"
        return text

    def _free_name(self, wish: str) -> str:
        if wish not in self._taken:
            return wish
        stem = wish.rstrip("0123456789")
        names = (f"{stem}{number}" for number in count(1))
        return next(name for name in names if name not in self._taken)


def _is(expression: Expression, operator: str) -> bool:
    return isinstance(expression, Operation) and expression.operator == operator


def _uncurry(expression: Expression) -> tuple[Expression, list[Expression]]:
    """Return the function and the arguments of f(a)(b), which is written f(a,b)."""
    arguments = []
    while isinstance(expression, Operation) and expression.operator == APPLY:
        expression, argument = expression.operands
        arguments.append(argument)
    return expression, arguments[::-1]


def _ends_in_quantifier(expression: Expression) -> bool:
    """Whether a following `=` would be read as part of a quantifier's scope."""
    while True:
        if isinstance(expression, Operation) and expression.operator == NOT:
            expression = expression.operands[0]
        elif isinstance(expression, Binder) and expression.operator == LAMBDA:
            expression = expression.body
        else:
            return isinstance(expression, Binder)
