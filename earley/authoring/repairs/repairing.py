"""`repair`: runs the suite, starts the search, and has its attempts judged."""

import shlex
from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path

from earley.authoring.repairs import costs
from earley.authoring.repairs.alike_words import alike_words
from earley.authoring.repairs.data import RepairReport
from earley.authoring.repairs.search import RepairSearch
from earley.authoring.repairs.trial import RepairBudget, Trial
from earley.authoring.repairs.verdicts import Judge
from earley.authoring.repairs.version import Version
from earley.authoring.suites import cases_of
from fstruct import Limits, Problem, ReadError
from fstruct.limits import DEFAULT_LIMITS
from grammar import Case, Grammar
from grammar.grammar import require_untyped


def repair(
    grammar: Grammar,
    suite: str | PathLike[str] | Iterable[str] | Iterable[Case],
    *,
    limit: int = 3,
    exact: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    progress: Callable[[float], None] | None = None,
    encoding: str | None = None,
    partial: bool = False,
) -> RepairReport:
    """Find at most `limit` small edits of `grammar` after which `suite` passes, best first.

    `suite` is a file, or a list of its lines. `progress` is told which share of the budget is used.
    `encoding` is for a suite file that is not UTF-8. With `partial`, the repairs that mend all
    failures are followed by those that mend the most.
    Nothing is written: see `Repair.apply`. Raises `ReadError`.
    """
    require_untyped(grammar, "repair")
    if limit < 1:
        raise ValueError(f"limit must be at least 1, not {limit}")
    if not grammar.texts:
        grammar = Grammar.from_string(str(grammar), limits=limits)
    cases = cases_of(suite, grammar, limits, encoding)
    trial = Trial(grammar, exact, limits)
    failing = [case for case in cases if not trial.passes(case)]
    if not failing:
        return RepairReport([], cases, [])
    _refuse_dialect(grammar)

    budget = RepairBudget(limits, progress)
    original = Version(trial, cases, failing, budget, False)
    search = RepairSearch(original, limit)
    with budget.part(1):
        search.run(original)
        if search.least_cost() > costs.DOUBTFUL_REPAIR:
            # Two mistakes can hide each other. Then mending the first makes a good sentence fail.
            search.run(Version(trial, cases, failing, budget, True))
    attempts = search.whole_repairs() + (search.unfinished() if partial else [])
    repairs, questions = Judge(original).repairs(attempts, limit)
    is_mended = bool(repairs) and not repairs[0].remaining
    alike = [] if is_mended else alike_words(grammar, cases, failing, exact)
    return RepairReport(repairs, cases, failing, alike, budget.was_cut and not is_mended, questions)


def _refuse_dialect(grammar: Grammar) -> None:
    if dialect := grammar.dialect:
        file = next(iter(grammar.texts))
        ending = ".pcfg" if grammar.costs else ".cfg"
        command = ["earley", "transform", file, "backbone", "--output", Path(file).stem + ending]
        how = shlex.join(command) if grammar.files else "Grammar.from_string(str(grammar))"
        message = f'repair edits only rules with "->", and this grammar is in {dialect} form'
        raise ReadError([Problem(file, 0, 0, message, f"convert it first: {how}")])
