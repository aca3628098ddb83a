"""Hints: the first mistake of a repair in three steps, of which each gives away more."""

import re
from collections.abc import Iterator

from earley.authoring.repairs.data import Repair, RepairReport
from earley.render.wording.phrases import number_of, quoted
from earley.render.wording.repairs import obstacles, open_question, suite_line
from grammar import Case
from grammar.files.locating import short_name

STEPS = 3  # the contrast, the categories, and the lines


def hint(repair: Repair, report: RepairReport, step: int) -> str:
    """Return the hint number `step`, counted from 1. None of them has the edit."""
    reason = repair.reasons[0]
    if reason.steps:
        return reason.steps[step - 1]
    if step == 1:
        mended = [case for case in report.failures if case not in repair.remaining]
        return _contrast(reason.mended or (mended or report.failures)[0], report)
    if step == 2:
        return reason.hint
    return f"{short_name(reason.file)}:{reason.line}: {reason.hint}"


def hint_title(repair: Repair, step: int) -> str:
    title = f"Hint {step} of {STEPS}"
    if len(repair.reasons) > 1:
        title += f", for the first of {number_of(len(repair.reasons), 'change')}"
    return f"{title}:" if repair.sure else f"{title}. It shows one possible way:"


def hint_ending(report: RepairReport, step: int) -> Iterator[str]:
    if report[0].remaining:
        yield f"This way leaves {number_of(len(report[0].remaining), 'failure')}."
        yield from obstacles(report)
    if step < STEPS:
        yield f"For the next hint, use {' '.join(['--hint'] * (step + 1))}."
        return
    if question := open_question(report):
        yield question
    yield "After your change, begin again with one --hint. Without --hint, you see the edits."


def _contrast(failing: Case, report: RepairReport) -> str:
    """Set `failing` beside the most similar good sentence that passes."""
    line = quoted(suite_line(failing))
    if failing.meaning:
        return f"{line} fails. Which meaning does the sentence get, and from which words?"
    if failing.readings:
        return f"{line} has another number of readings. Which trees should it have?"
    words, failures = _words(failing.sentence), set(report.failures)
    good = [case.sentence for case in report.cases if case.readings != 0 and case not in failures]
    closest = min(good, key=lambda each: len(words ^ _words(each)), default="")
    is_similar = not words.isdisjoint(_words(closest))
    if failing.readings == 0:
        if is_similar:
            return f"{quoted(closest)} is good, but {line} is not. What differs?"
        return f"The grammar accepts {line}. What is wrong with that sentence?"
    if is_similar:
        return f"The grammar accepts {quoted(closest)}, but not {line}. What differs?"
    return f"The grammar rejects {line}. Which entries and rules should build it?"


def _words(sentence: str) -> set[str]:
    return set(re.findall(r"\w+", sentence.lower()))
