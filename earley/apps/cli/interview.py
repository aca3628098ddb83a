"""The dialogue of `repair --ask`. Prompts go to standard error; answers are standard input."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypeAlias

from earley.apps.cli.output import complain, note
from earley.authoring.repairs.data import RepairReport
from earley.render.wording.phrases import number_of, quoted
from earley.render.wording.repairs import suite_line
from fstruct import ReadError
from grammar import Case, Grammar
from grammar.files.decoding import clean
from grammar.files.locating import FOLDER
from grammar.notation.editing.changes import append_lines, refuse_unwritable
from grammar.notation.reader.suites import read_cases

_Answer: TypeAlias = Literal["yes", "no", "skip", "stop"]

_MOST_QUESTIONS = 12  # more would tire the user
_MOST_TRIES = 3  # for one answer; a pipe may repeat an unclear one for ever
_LONGEST_ANSWER = 1000  # characters
_SPELLINGS: dict[_Answer, tuple[str, ...]] = {
    "yes": ("y", "yes"),
    "no": ("n", "no"),
    "skip": ("?", "s", "skip", "don't know", "dont know"),
    "stop": ("q", "quit", "stop"),
}
_HOW_TO_ANSWER = "Answer y (yes), n (no), ? (don't know) or q (stop)."


class Interview:
    """Collects the user's verdicts on sentences, and keeps them until they are in a suite."""

    def __init__(self) -> None:
        self._unsaved: list[Case] = []
        self._has_input = sys.stdin is not None

    def settle(
        self, cases: Sequence[Case], search: Callable[[list[Case]], RepairReport]
    ) -> RepairReport:
        """Search, ask, and search again, until no question is left. Return the last report."""
        report = search(list(cases))
        skipped: list[str] = []
        for number in range(1, _MOST_QUESTIONS + 1):
            if not report.questions:
                break
            if number == 1:
                note(f"The suite does not settle the repair.\n{_HOW_TO_ANSWER}")
            sentence = report.questions[0]
            answer = self._answer_to(f"{number}. Is {quoted(sentence)} a good sentence?")
            if answer == "stop":
                break
            if answer == "skip":
                skipped.append(sentence)
            else:
                self._unsaved.append(
                    Case(sentence, None if answer == "yes" else 0, "--ask", number)
                )
                report = search([*cases, *self._unsaved])
            questions = [each for each in report.questions if each not in skipped]
            report = replace(report, questions=questions)
        return report

    def confirms(self, question: str) -> bool:
        return self._has_input and self._answer_to(f"{question} (y/n)") == "yes"

    def offer_to_save(
        self, suites: Sequence[str], given: Sequence[Case], grammar: Grammar, encoding: str | None
    ) -> None:
        """Offer to add the answers, and the `given` cases, to the first suite that can change."""
        suite = next(filter(_may_extend, suites), None)
        answers = [case for case in self._unsaved if _fits_a_line(case, grammar)]
        if not (suite and answers):
            return
        given = [case for case in given if _fits_a_line(case, grammar)]
        what = "your answer" if len(answers) == 1 else f"your {len(answers)} answers"
        if given:
            what += f" and {number_of(len(given), 'sentence')} from the command line"
        if not self.confirms(f"Add {what} to {suite}?"):
            return
        lines = [suite_line(case) for case in [*given, *answers]]
        try:
            append_lines(suite, lines, encoding, grammar.words)
        except ReadError as error:  # the repair can still be written
            complain(error)
            return
        self._unsaved = [case for case in self._unsaved if case not in answers]
        note(f"Added {number_of(len(lines), 'line')} to {suite}.")

    def show_unsaved(self) -> None:
        """Print the answers that are in no suite, so that none is lost."""
        if self._unsaved:
            lines = (f"    {suite_line(case)}" for case in self._unsaved)
            note("\n".join(["These answers are not saved. You can copy them to a suite:", *lines]))

    def _answer_to(self, question: str) -> _Answer:
        note(question)
        for _ in range(_MOST_TRIES):
            text = self._read_line()
            if text is None:
                break
            for answer, spellings in _SPELLINGS.items():
                if text in spellings:
                    return answer
            note(_HOW_TO_ANSWER)
        self._has_input = False
        return "stop"

    def _read_line(self) -> str | None:
        """Return the next line in small letters, or None at the end of the input."""
        if not self._has_input:
            return None
        is_terminal = sys.stdin.isatty()
        if is_terminal:
            print("> ", end="", file=sys.stderr, flush=True)
        line = ""
        try:
            line = sys.stdin.readline(_LONGEST_ANSWER)
        except UnicodeError:
            return ""
        finally:
            if is_terminal and not line:  # Ctrl-C and Ctrl-D leave the cursor after the prompt
                note("")
        return clean(line).strip().lower() if line else None


def _may_extend(suite: str) -> bool:
    if os.path.lexists(suite):
        with suppress(ReadError):
            refuse_unwritable([suite])
            return True
        return False
    folder = Path(suite).resolve().parent
    return not folder.is_relative_to(FOLDER) and os.access(folder, os.W_OK)


def _fits_a_line(case: Case, grammar: Grammar) -> bool:
    """A good sentence that begins with "#" or "*" would be something else in a suite."""
    with suppress(ReadError):
        read = read_cases([suite_line(case)], case.file)[0].for_words(grammar.words)
        return (read.sentence, read.readings) == (case.sentence, case.readings)
    return False
