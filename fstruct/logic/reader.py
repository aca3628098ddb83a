"""Reads a term by precedence climbing.

The precedences are NLTK's. They are unusual, and an LALR table could not express them: the scope
of a lambda or a negation is one atomic formula, and that of a quantifier ends at the first
connective.
"""

import re

from fstruct.errors import LimitError, NotationError
from fstruct.limits import Limits
from fstruct.logic import expressions
from fstruct.logic.expressions import EQUALS, LAMBDA, NOT, Binder, Expression, Operation
from fstruct.support.trampoline import Recursion, run
from fstruct.values.formulas import Hole

_UNEQUAL = "!="
_SPELLINGS = {
    LAMBDA: "\\ λ",
    NOT: "- ! not ¬",
    EQUALS: "= ==",
    _UNEQUAL: "!= ≠",
    "exists": "exists exist some ∃",
    "all": "all forall ∀",
    "iota": "iota",
    "&": "& ^ and ∧",
    "|": "| or ∨",
    "->": "-> => implies → ⇒",
    "<->": "<-> <=> iff ↔ ⇔",
    **{mark: mark for mark in "(),."},
}
_OPERATORS = {word: operator for operator, words in _SPELLINGS.items() for word in words.split()}

# Precedences: an operator with a lower number binds more tightly.
_BINDERS = {LAMBDA: 1, "exists": 5, "all": 5, "iota": 5}
_INFIX = {"(": 3, EQUALS: 4, _UNEQUAL: 4, "&": 6, "|": 7, "->": 8, "<->": 9}
_NEGATION = 2
_WHOLE = 10

_ASCII_SYMBOLS = r"<->|<=>|->|=>|==|!=|[-\\.(),!&^|=]"
_ASCII_OPERATORS = {word: operator for word, operator in _OPERATORS.items() if word.isascii()}
_SYMBOLS = _ASCII_SYMBOLS + "|[λ¬≠∃∀∧∨→⇒↔⇔]"
_APP = re.compile(r"app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)")
_DRT_BOX = re.compile(r"\(\s*\[[^\]]*\]\s*,?\s*\[")


def read_expression(text: str, limits: Limits) -> tuple[Expression, list[str]]:
    """Parse `text`. Return the expression, and the `?x` or `@x` that each hole stands for."""
    if box := _DRT_BOX.search(text):
        hint = "write the meaning in first-order logic, such as <exists x.dog(x)>"
        raise NotationError(box.start(), "DRT boxes are not supported", hint)
    if application := _APP.fullmatch(text):
        text = "{}({})".format(*application.groups())
    try:
        return _Reader(text, _ASCII_SYMBOLS, _ASCII_OPERATORS, limits).read()
    except NotationError:
        # NLTK reads λ, ∀ and the like as letters of a name. Only if that fails are they operators.
        return _Reader(text, _SYMBOLS, _OPERATORS, limits).read()


class _Reader:
    def __init__(self, text: str, symbols: str, operators: dict[str, str], limits: Limits) -> None:
        self._operators = operators
        token = rf"{symbols}|(?:(?!{symbols})\S)+"  # a symbol, or all up to the next one
        self._tokens = [(match.start(), match.group()) for match in re.finditer(token, text)]
        self._tokens.append((len(text), ""))
        self._position = 0
        self._limits = limits
        self._bound: list[str] = []
        self._holes: list[str] = []

    def read(self) -> tuple[Expression, list[str]]:
        expression = run(self._expression(_WHOLE, 0))
        if self._word:
            raise self._unexpected("the end of the term or a connective")
        return expression, self._holes

    @property
    def _word(self) -> str:
        return self._tokens[self._position][1]

    def _take(self, operator: str) -> bool:
        if self._operators.get(self._word) != operator:
            return False
        self._position += 1
        return True

    def _take_name(self) -> str | None:
        word = self._word
        if not word or word in self._operators:
            return None
        if ">" in word:  # as in ==>; written out again, it would end the term
            raise self._unexpected("a name; the arrows are -> and <->")
        self._position += 1
        return word

    def _unexpected(self, expected: str) -> NotationError:
        offset, word = self._tokens[self._position]
        if not word:
            return NotationError(offset, "this logic term ends too soon", f"expected {expected}")
        return NotationError(offset, f'unexpected "{word}" in a logic term', f"expected {expected}")

    def _expression(self, precedence: int, depth: int) -> Recursion[Expression]:
        """Read an expression whose operators all bind more tightly than `precedence`."""
        if depth > self._limits.max_nesting:
            reason = f"a term is nested more than {self._limits.max_nesting} levels deep"
            raise LimitError("max_nesting", reason)
        left = yield from self._operand(depth + 1)
        while True:
            operator = self._operators.get(self._word, "")
            if operator not in _INFIX or _INFIX[operator] >= precedence:
                return left
            self._position += 1
            if operator == "(":
                left = yield from self._arguments(left, depth + 1)
                continue
            right = yield self._expression(_INFIX[operator], depth + 1)
            if operator == _UNEQUAL:
                left = Operation(NOT, (Operation(EQUALS, (left, right)),))
            else:
                left = Operation(operator, (left, right))

    def _operand(self, depth: int) -> Recursion[Expression]:
        if name := self._take_name():
            head = self._resolve(name)
            return (yield from self._arguments(head, depth)) if self._take("(") else head
        if self._take(NOT):
            return Operation(NOT, ((yield self._expression(_NEGATION, depth)),))
        if self._take("("):
            inner: Expression = yield self._expression(_WHOLE, depth)
            if not self._take(")"):
                raise self._unexpected('")"')
            return inner
        for operator in _BINDERS:
            if self._take(operator):
                return (yield from self._binder(operator, depth))
        raise self._unexpected("a name, a negation, a lambda, a quantifier or a bracket")

    def _binder(self, operator: str, depth: int) -> Recursion[Expression]:
        names = list(iter(self._take_name, None))
        if not names or any(name[0] in "?@" for name in names):
            self._position -= len(names)
            raise self._unexpected("a variable of the logic, such as x or P")
        self._take(".")
        self._bound += names
        body: Expression = yield self._expression(_BINDERS[operator], depth)
        for _ in names:
            body = Binder(operator, self._bound.pop(), body)
        return body

    def _arguments(self, function: Expression, depth: int) -> Recursion[Expression]:
        while True:
            argument = yield self._expression(_WHOLE, depth)
            function = Operation(expressions.APPLY, (function, argument))
            if self._take(")"):
                return function
            if not self._take(","):
                raise self._unexpected('"," or ")"')

    def _resolve(self, name: str) -> Expression:
        if name in self._bound:
            return expressions.Bound(self._bound[::-1].index(name))
        if name[0] not in "?@":
            return expressions.Name(name)
        if name not in self._holes:
            self._holes.append(name)
        return Hole(self._holes.index(name))
