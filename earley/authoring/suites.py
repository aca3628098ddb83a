"""Runs a suite, and decides whether the result for each sentence is what its line expects."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from os import PathLike

from earley.authoring.reports import ParseReport, report_result
from earley.parser import Parser, parse_or_refuse
from earley.parsing.displayable import Displayable
from earley.parsing.trees import Tree
from earley.parsing.words.lexicons import is_asked_in_suites
from earley.result import Result
from fstruct import FStruct, LimitError, Limits, Term
from fstruct.limits import DEFAULT_LIMITS, Budget
from fstruct.logic.expressions import Binder, Expression, Operation
from fstruct.structure import graph_of
from fstruct.support.trampoline import Recursion, run
from fstruct.types.unifier import TypedUnifier
from fstruct.unification.subsumption import subsumes_graph
from fstruct.values.atoms import Scalar
from fstruct.values.graph import STRUCTURE, Graph, Ref
from grammar import Case, Grammar, Rule, read_suite
from grammar.files.locating import short_name
from grammar.notation.reader.suites import read_cases

_STEPS_PER_TREE = 1000  # building a tree takes about as long as so many steps of the parser
_TYPE_NAMES = {"True": "+", "False": "-"}  # typed grammars spell the truth values so
_MEANINGS_SHOWN = 3  # readings, where none has the expected meaning
_GOOD_ONES_COMPARED = 12  # with a starred sentence that parses, the most similar first
_MOST_EXPLAINED = 100  # starred sentences; each takes far longer than its parse


@dataclass(frozen=True)
class Outcome:
    """A case of a suite, with the report of parsing its sentence."""

    case: Case
    report: ParseReport
    passed: bool

    @property
    def place(self) -> str:
        return f"{short_name(self.case.file)}:{self.case.line}"

    @property
    def warning(self) -> str | None:
        """A warning if a starred sentence passes only by an unknown word, and so tests nothing."""
        if self.passed and self.report.unknown_words:
            words = ", ".join(f'"{word}"' for word in self.report.unknown_words)
            return f"rejected only because the grammar does not have {words}"
        return None


@dataclass(frozen=True)
class SuiteReport(Displayable):
    """The outcomes of a suite. It is true if every case passed. `print` shows it as text."""

    outcomes: Sequence[Outcome]

    @property
    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if not outcome.passed]

    def __bool__(self) -> bool:
        return not self.failures


def run_suite(
    grammar: Grammar,
    suite: str | PathLike[str] | Iterable[str],
    *,
    exact: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    encoding: str | None = None,
) -> SuiteReport:
    """Parse each case of `suite` with `grammar`, and return the report.

    `suite` is a file, a list of its lines, or the folder of an [incr tsdb()] profile. `encoding`
    is for a file that is not UTF-8. Raises `ReadError`.
    """
    parser = Parser(grammar, lexicon=is_asked_in_suites(grammar), limits=limits)
    cases = cases_of(suite, grammar, limits, encoding)
    outcomes = [run_case(parser, case, exact) for case in cases]
    return SuiteReport(with_causes(parser, outcomes, exact))


def cases_of(
    suite: str | PathLike[str] | Iterable[str] | Iterable[Case],
    grammar: Grammar,
    limits: Limits,
    encoding: str | None = None,
) -> list[Case]:
    """Return the cases of a file, or of a list of lines or cases, as they hold for `grammar`."""
    if isinstance(suite, str | PathLike):
        cases = suite_at(suite, grammar, limits, encoding)
    else:
        given = list(suite)
        cases = [each for each in given if isinstance(each, Case)]
        cases = cases or read_cases(map(str, given), "<suite>")
    return [case.for_words(grammar.words) for case in cases]


def suite_at(
    path: str | PathLike[str], grammar: Grammar, limits: Limits, encoding: str | None
) -> list[Case]:
    """Read a suite that was written for `grammar`: a file, or the folder of a profile."""
    if os.path.isfile(os.path.join(path, "relations")):
        from earley.parsing.typed.profiles import read_profile  # here, to keep start-up short

        return read_profile(path)
    return read_suite(path, limits=limits, encoding=encoding, words=grammar.words)


def run_case(
    parser: Parser, case: Case, exact: bool, coverage: bool = False, explain: bool = True
) -> Outcome:
    """With `explain`, a failure comes with a reading that should not be there, or a diagnosis."""
    result = parse_or_refuse(parser, case.sentence, exact)
    try:
        passed = is_met(case, result, parser.limits)
        if explain and not passed:
            report = _failure_report(case, result, parser.limits, coverage)
        else:
            report = report_result(result, coverage=coverage and case.readings != 0)
        return Outcome(case, report, passed)
    except LimitError as error:
        report = ParseReport(result.sentence, result.tokens, None, error=str(error))
        return Outcome(case, report, passed=False)


def _failure_report(case: Case, result: Result, limits: Limits, coverage: bool) -> ParseReport:
    if case.readings == 0:
        report = report_result(result, trees=1)
        if case.meaning and (unwanted := _reading_with(case.meaning, result, limits)):
            return replace(report, trees=[unwanted])
        return report
    if case.is_met_by(result.count):  # but no reading has the meaning
        return report_result(result, trees=_MEANINGS_SHOWN, coverage=coverage)
    if result and result.count < (case.readings or 0):
        diagnosis = result.why_not_more()
    else:
        diagnosis = result.why(limit=1) if result else result.why_not_accepted()
    return replace(report_result(result, coverage=coverage), diagnosis=diagnosis)


def with_causes(parser: Parser, outcomes: Sequence[Outcome], exact: bool) -> list[Outcome]:
    """Explain each starred sentence that parses. Similar good ones show what is harmless."""
    good = [each.report for each in outcomes if each.passed and each.report.count]

    def explained(outcome: Outcome) -> Outcome:
        words = set(outcome.report.tokens)
        similar = sorted(good, key=lambda report: -len(words.intersection(report.tokens)))
        sentences = (report.sentence for report in similar[:_GOOD_ONES_COMPARED])
        trees = (next(iter(parser.parse(sentence, exact=exact))) for sentence in sentences)
        with suppress(LimitError):
            result = parser.parse(outcome.case.sentence, exact=exact)
            diagnosis = result.why_accepted(limit=1, good_trees=trees)
            return replace(outcome, report=replace(outcome.report, diagnosis=diagnosis))
        return outcome

    starred = [each for each in outcomes if each.case.readings == 0 and not each.case.meaning]
    unwanted = [each for each in starred if each.report.trees]
    chosen = set(map(id, unwanted[:_MOST_EXPLAINED]))
    return [explained(outcome) if id(outcome) in chosen else outcome for outcome in outcomes]


def unused_rules(grammar: Grammar, outcomes: Iterable[Outcome]) -> list[Rule]:
    used = set[Rule]().union(*(outcome.report.rules_used for outcome in outcomes))
    used |= {rule.as_written for rule in grammar.rules if rule.origin and rule in used}
    written = {id(rule.as_written): rule.as_written for rule in grammar.rules}
    return [rule for rule in written.values() if rule not in used]


def is_met(case: Case, result: Result, limits: Limits = DEFAULT_LIMITS) -> bool:
    """Return whether `result` has the readings and the meaning of `case`. Raises `LimitError`."""
    if case.meaning is None:
        return case.is_met_by(result.count)
    if case.readings == 0:
        return _reading_with(case.meaning, result, limits) is None
    return case.is_met_by(result.count) and _reading_with(case.meaning, result, limits) is not None


def _reading_with(meaning: FStruct, result: Result, limits: Limits) -> Tree | None:
    """Return the first reading whose root has at least `meaning`. Raises `LimitError`."""
    wanted = _regrouped(graph_of(meaning))
    most = limits.max_chart_size // _STEPS_PER_TREE + 1
    reason = f"none of the first {most} readings has the meaning, and there are more"
    budget = Budget(most, lambda: LimitError("max_chart_size", reason))
    for tree in result.trees(cycles=False):
        budget.spend()
        if tree.rule_name:  # only the trees of a typed grammar have names of rules
            if _has_types(wanted, tree.graph):
                return tree
        elif subsumes_graph(wanted, _regrouped(tree.graph)):
            return tree
    return None


def _has_types(wanted: Graph, sign: Graph) -> bool:
    """In a typed grammar, an atom of `wanted` is a string, or a type that subsumes the value."""
    unifier = TypedUnifier()
    image: dict[Ref, Ref] = {}
    pending: list[tuple[Ref, Ref | None]] = [(wanted.roots[0], unifier.add(sign)[0])]
    for ref, node in pending:
        if node is None or (type(ref) is int and image.setdefault(ref, node) != node):
            return False
        if type(ref) is int and wanted.nodes[ref][0] in (None, STRUCTURE):
            arcs = wanted.nodes[ref][1]
            pending += ((value, unifier.value_at(node, (name.upper(),))) for name, value in arcs)
            continue
        found = unifier.type_of(node)
        name = _TYPE_NAMES.get(ref[0], ref[0]) if isinstance(ref, Scalar) else ref
        supertypes = (each.name for each in found.ancestors())
        if name != found.text and str(name).lower() not in supertypes:
            return False
    return True


def _regrouped(graph: Graph) -> Graph:
    """Read `a & (b & c)` as `a & b & c`, which is how NLTK and our JSON print it. Likewise `|`."""

    def regrouped(ref: Ref) -> Ref:
        return Term(run(_from_the_left(ref.expression))) if isinstance(ref, Term) else ref

    nodes = ((kind, tuple((f, regrouped(ref)) for f, ref in arcs)) for kind, arcs in graph.nodes)
    return Graph(graph.roots, tuple(nodes))


def _from_the_left(expression: Expression) -> Recursion[Expression]:
    if isinstance(expression, Binder):
        return Binder(expression.operator, expression.name, (yield _from_the_left(expression.body)))
    if not isinstance(expression, Operation):
        return expression
    operator = expression.operator
    is_chain = operator in ("&", "|")
    operands: list[Expression] = []
    pending = list(reversed(expression.operands))
    while pending:
        part = pending.pop()
        if is_chain and isinstance(part, Operation) and part.operator == operator:
            pending += reversed(part.operands)
        else:
            operands.append((yield _from_the_left(part)))
    if is_chain:
        return reduce(lambda left, right: Operation(operator, (left, right)), operands)
    return Operation(operator, tuple(operands))
