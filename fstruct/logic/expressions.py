"""A term as the value of a feature: its syntax tree, its normal form, and its text.

A bound variable is stored as the number of binders between it and the binder that binds it
(de Bruijn 1972). So terms that differ only in the names of bound variables are equal, and
substitution cannot capture a variable. Beta reduction takes the leftmost redex first, on Krivine's
(2007) machine. The text is spelt as NLTK spells it.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from fstruct.limits import Budget, Limits
from fstruct.support.trampoline import Recursion, run
from fstruct.values.atoms import Scalar
from fstruct.values.formulas import Filler, Formula, Hole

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


class Term(Formula):
    """A logic term in normal form. Terms are equal up to the names of their bound variables."""

    def __init__(self, expression: Expression) -> None:
        self.expression = expression
        # Prefix notation is flat, so comparing and pickling deep terms needs no recursion.
        self._symbols = tuple(_symbols(expression))
        self._hash = hash(self._symbols)
        self.size = len(self._symbols)

    @cached_property
    def holes(self) -> tuple[int, ...]:  # type: ignore[override]
        return tuple(dict.fromkeys(s.index for s in self._symbols if isinstance(s, Hole)))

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
            if isinstance(_uncurry(left)[0], Hole) or isinstance(_uncurry(right)[0], Hole):
                continue  # a hole, alone or with arguments, may become anything
            if next(_symbols(left)) != next(_symbols(right)):
                return True
            pairs += zip(_parts_of(left), _parts_of(right), strict=False)
        return False

    def fill(self, fillers: Mapping[int, Filler], limits: Limits) -> "Term":
        parts = {index: _as_expression(filler) for index, filler in fillers.items()}
        reason = f"a term has no normal form after {limits.max_reduction_steps} steps"
        budget = Budget.of(limits, "max_reduction_steps", reason)
        return Term(run(_normal_form(_Closure(self.expression, None, parts), 0, budget)))

    def write(self, write_hole: Callable[[int], str]) -> str:
        text = run(_Printer(self.names, write_hole, flat=False).write(self.expression))
        # Without brackets, NLTK reads app(?f,?x) as ?f(?x).
        return f"<({text})>" if text.startswith("app(?") else f"<{text}>"

    def spell(self, write_hole: Callable[[int], str]) -> str:
        """Return the term as NLTK prints it."""
        return run(_Printer(self.names, write_hole, flat=True).write(self.expression))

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
        parts: list[Any] = []
        for part in walk(self.expression):
            if isinstance(part, Binder):
                parts.append((part.operator, part.name))
            elif isinstance(part, Operation):
                parts.append((part.operator, len(part.operands)))
            else:
                parts.append(part)
        return _from_prefix_order, (parts,)


def _from_prefix_order(parts: list[Any]) -> Term:
    finished: list[Expression] = []
    for part in reversed(parts):
        match part:
            case (operator, str(name)):
                part = Binder(operator, name, finished.pop())
            case (operator, int(number)):
                part = Operation(operator, tuple(finished.pop() for _ in range(number)))
        finished.append(part)
    return Term(finished[0])


def walk(expression: Expression) -> Iterator[Expression]:
    """Yield `expression` and all its parts, in prefix order."""
    stack = [expression]
    while stack:
        part = stack.pop()
        yield part
        stack += reversed(_parts_of(part))


def _parts_of(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Operation):
        return expression.operands
    return (expression.body,) if isinstance(expression, Binder) else ()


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


class _Closure(NamedTuple):
    """An argument that is not evaluated yet, with the meaning of its variables and holes."""

    expression: Expression
    scope: "_Scope"
    fillers: Mapping[int, Expression]


_Scope: TypeAlias = "tuple[_Closure | int, _Scope] | None"
"""A linked list of the bound variables, innermost first. Each entry is the argument that the
variable is bound to or, if it has none, the nesting level of its binder in the result."""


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


class _Printer:
    """With `flat`, `a & (b & c)` loses its inner brackets, and so reads back as another term."""

    def __init__(self, names: set[str], write_hole: Callable[[int], str], flat: bool) -> None:
        self._write_hole = write_hole
        self._flat = flat
        self._taken = names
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
