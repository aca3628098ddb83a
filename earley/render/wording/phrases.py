"""Phrases that several formats use."""

import math
from collections.abc import Iterable, Iterator

from earley.authoring.reports.parsing import ParseReport
from earley.authoring.suites.running import Outcome, SuiteReport
from earley.parsing.classroom.traces import ChartStep, StackStep, Trace
from earley.parsing.trees import Tree
from fstruct.errors import visible
from fstruct.notation.writer import write_graph
from fstruct.structure import FStruct, Value
from fstruct.support.numerals import all_digits
from fstruct.values.graph import NAME
from fstruct.values.walks import restricted
from grammar.notation.probabilities import spelt
from grammar.notation.reader.suites import ARROW, unreadable_meaning

EMPTY_SENTENCE = "(the empty sentence)"
_MOST_PROOFS = 3
_CONTEXT = 10


def number_of(count: int | float, noun: str) -> str:
    if count == math.inf:
        return f"infinitely many {noun}s"
    return f"{all_digits(count) if count else 'no'} {noun}{'s' if count > 1 else ''}"


def listing(items: Iterable[str], conjunction: str = "and") -> str:
    *others, last = items
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def quoted(word: str) -> str:
    return f'"{word}"'


def unknown_words(words: list[str]) -> str:
    return f"unknown word{'s' if len(words) > 1 else ''}: {', '.join(map(quoted, words))}"


def more_readings(count: int | float) -> str:
    return f"{number_of(count, 'more reading')}; --limit N shows more"


def subsumption(left_subsumes: bool, right_subsumes: bool) -> str:
    if left_subsumes == right_subsumes:
        return (
            "Each subsumes the other: they are equal."
            if left_subsumes
            else "Neither subsumes the other."
        )
    return (
        "A subsumes B: it is more general."
        if left_subsumes
        else "B subsumes A: it is more general."
    )


def group_title(trace: Trace, group: int) -> str:
    """The heading of a state set, of the cells of one width, or of a round."""
    tokens = trace.tokens
    if trace.layout == "sets" and group > len(tokens):
        return "Unification"
    if trace.layout == "sets":
        before, after = tokens[max(0, group - _CONTEXT) : group], tokens[group : group + _CONTEXT]
        return f"Set {group}:  {' '.join([*before, '•', *after])}"
    return {"triangle": f"Width {group}", "rounds": f"Round {group}"}.get(trace.layout, "")


def trace_verdict(trace: Trace) -> str:
    if trace.layout != "stack":
        return (
            f"✓ Accepted: item {trace.goal} is a goal."
            if trace.accepted
            else "✗ Rejected: no item is a goal."
        )
    steps = [step for step in trace.steps if isinstance(step, StackStep)]
    dead_ends = number_of(sum(step.failure is not None for step in steps), "dead end")
    if not trace.accepted:
        return f"✗ Rejected, after {dead_ends}." if steps else "✗ Rejected."
    actions = number_of(sum(not step.dead_end for step in steps), "action")
    return f"✓ Accepted in {actions}, with {dead_ends}."


def origin(step: ChartStep) -> str:
    """Return how `step` was derived: its operation, and the premises of its first few proofs."""
    sources = [
        " + ".join(map(str, numbers)) for numbers in (step.premises, *step.other_proofs) if numbers
    ]
    more = f" and {len(sources) - _MOST_PROOFS} more" if len(sources) > _MOST_PROOFS else ""
    return f"{step.operation} {', also '.join(sources[:_MOST_PROOFS])}{more}".rstrip()


def work_table(trace: Trace) -> list[list[str]]:
    """A header, a row for each inference rule that was applied, and the total."""
    busy = {name: work for name, work in trace.work.items() if work.applications}
    rows = [(name, *work) for name, work in busy.items()]
    total = ("total", *map(sum, zip(*busy.values(), strict=True)))
    columns = 4 if any(work.clashes for work in busy.values()) else 3
    header = ("rule", "items", "applications", "clashes")
    return [list(map(str, row[:columns])) for row in (header, *rows, total)] if busy else []


def trace_notes(trace: Trace) -> list[str]:
    return [
        *trace.notes,
        *([unknown_words(list(trace.unknown_words))] if trace.unknown_words else []),
    ]


def verdict(count: int | float | None, is_uncounted: bool = False) -> str:
    if is_uncounted:
        return "the best reading; the count is unknown"
    return "no answer" if count is None else number_of(count, "reading")


def reading_title(number: int, tree: Tree, count: int | float | None) -> str:
    """Return the title of a reading; "" if it is the only one and has no probability."""
    title = [f"Reading {number}"] if count != 1 else []
    if tree.log_probability is not None:
        title.append(f"{'p' if title else 'P'}robability {spelt(tree.log_probability, digits=4)}")
    return ", ".join(title)


def parse_notes(report: ParseReport) -> Iterator[str]:
    if report.guesses:
        guessed = {word for word, _ in report.guesses}
        if listed := [word for word in report.outside_words if word not in guessed]:
            yield f"from the outside lexicon: {', '.join(map(quoted, listed))}"
        yield from (f"guessed: {quoted(word)} {note}" for word, note in report.guesses)
    elif report.guessed_tags:
        yield f"guessed tags: {' '.join(f'{word}/{tag}' for _, word, tag in report.guessed_tags)}"
    elif report.outside_words:
        yield f"from the outside lexicon: {', '.join(map(quoted, report.outside_words))}"
    if report.unknown_tags:
        yield f"tags that the model has not seen: {', '.join(map(quoted, report.unknown_tags))}"
    yield from (f"warning: {text}" for text in report.warnings)
    if report.error:
        yield report.error
    elif report.is_uncounted:
        yield "--count counts the readings, which takes longer"
    elif report.unknown_words and not report.diagnosis:
        yield unknown_words(report.unknown_words)


def complaint(outcome: Outcome) -> str:
    """Return the failure message or the warning for a case; "" if there is neither."""
    if outcome.passed:
        return f"warning: {outcome.warning}" if outcome.warning else ""
    wanted, count, meaning = outcome.case.readings, outcome.report.count, outcome.case.meaning
    if meaning and count and (wanted == 0 or outcome.case.is_met_by(count)):
        return f"expected {'no' if wanted == 0 else 'a'} reading with {meaning}"
    got = {None: "no answer", 0: "none", math.inf: "infinitely many"}.get(count, count)
    text = f"expected {'a reading' if wanted is None else number_of(wanted, 'reading')}, got {got}"
    if set(ARROW) & set("".join(outcome.report.unknown_words)):
        problem = unreadable_meaning(outcome.case.sentence)
        text += f" (what follows {ARROW} is no meaning: {problem})" * bool(problem)
    return text + " (a comment needs a line of its own)" * ("#" in outcome.report.unknown_words)


def found_meanings(outcome: Outcome) -> list[str]:
    """Return what the first readings have under the features that the case asks about."""
    asked = outcome.case.meaning
    if asked is None or outcome.case.readings == 0:
        return []
    if outcome.report.trees and outcome.report.trees[0].rule_name:
        types = (
            text for tree in outcome.report.trees for text in _types_at(asked, tree.features, ())
        )
        return list(dict.fromkeys(types))
    features = frozenset(map(str, asked)) - {NAME}
    graphs = (
        restricted(tree.graph, lambda _, name: name in features) for tree in outcome.report.trees
    )
    found = [f"got {write_graph(graph)}" for graph in dict.fromkeys(graphs)]
    return found + [f"… and {number_of(outcome.report.not_shown, 'more reading')}"] * bool(
        found and outcome.report.not_shown
    )


def _types_at(asked: Value, found: Value, path: tuple[str, ...]) -> Iterator[str]:
    """Yield what a typed sign has at each path that a case asks about."""
    if not (isinstance(asked, FStruct) and len(asked) and isinstance(found, FStruct)):
        text = found.type if isinstance(found, FStruct) else quoted(str(found))
        yield f"got {'.'.join(path)} {text}"
        return
    for name, value in asked.items():
        if (feature := str(name).upper()) in found:
            yield from _types_at(value, found[feature], (*path, feature))
        else:
            yield f"got {'.'.join(path)} {found.type}, which has no feature {feature}"


def suite_summary(report: SuiteReport) -> str:
    failed = len(report.failures)
    return f"{len(report.outcomes) - failed} passed, {failed} failed"


def count_line(report: ParseReport) -> str:
    """Return "COUNT: SENTENCE", which is also the form of a line in a suite."""
    if report.count is None:
        count = "no answer"
    elif report.count == math.inf:
        count = "infinite"
    else:
        count = all_digits(report.count)
    return visible(f"{count}: {report.sentence}")
