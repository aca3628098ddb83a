"""Terms that apply a formula to an argument, which NLTK refuses."""

from collections.abc import Iterator

from fstruct import Term
from fstruct.logic.expressions import APPLY, LAMBDA, Binder, Expression, Operation, walk
from fstruct.values.walks import values_within
from grammar.checks.findings import Finding, finding, written_rules
from grammar.grammar import Grammar


def findings(grammar: Grammar) -> Iterator[Finding]:
    for rule in written_rules(grammar):
        values = (value for root in rule.graph.roots for value in values_within(rule.graph, root))
        terms = (value for value in values if isinstance(value, Term))
        heads = (_applied_operator(part) for term in terms for part in walk(term.expression))
        if operator := next(filter(None, heads), None):
            message = f'a formula with "{operator}" is applied to an argument, but is no function'
            hint = r"to apply a lambda term, put all of it in brackets: (\x.walk(x))(john)"
            yield finding("error", "applied-formula", rule.source, message, hint)


def _applied_operator(part: Expression) -> str | None:
    if not isinstance(part, Operation) or part.operator != APPLY:
        return None
    head = part.operands[0]
    if isinstance(head, Operation | Binder) and head.operator not in (APPLY, LAMBDA):
        return head.operator
    return None
