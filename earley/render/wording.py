"""Phrases that several formats use."""

import math
from collections.abc import Iterable

from earley.traces import StackStep, Trace

_CONTEXT = 10


def number_of(count: int | float, noun: str) -> str:
    if count == math.inf:
        return f"infinitely many {noun}s"
    return f"{count or 'no'} {noun}{'s' if count > 1 else ''}"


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
        return f"✗ Rejected, after {dead_ends}."
    actions = number_of(sum(not step.dead_end for step in steps), "action")
    return f"✓ Accepted in {actions}, with {dead_ends}."
