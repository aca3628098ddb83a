"""Runs a suite in portions, so that the worker can answer other requests in between."""

from time import monotonic

from earley.apps.editor import Draft, SuiteLine, suite_progress
from earley.apps.editor.suites import suite_cases
from earley.apps.playground.editing import Json
from grammar import Case


class SuiteRun:
    """The verdicts on the suite `text` that are known so far."""

    def __init__(self, draft: Draft, text: str) -> None:
        self.text = text
        cases, unreadable = suite_cases(text)
        words = draft.grammar.words if draft.grammar else ()
        self._cases = {case.line: case.for_words(words) for case in cases}
        self._total = len(cases) + len(unreadable)
        self._pending = suite_progress(draft, text, explain=False)
        self._verdicts: list[Json] = []

    def portion(self, start: int, seconds: float) -> Json:
        """Go on for about `seconds`, and return all verdicts but the first `start`."""
        deadline, is_done = monotonic() + seconds, True
        for line in self._pending:
            self._verdicts.append(self._verdict(line))
            if monotonic() >= deadline:
                is_done = False
                break
        return {"verdicts": self._verdicts[start:], "total": self._total, "isDone": is_done}

    def _verdict(self, line: SuiteLine) -> Json:
        number = line.range.line + 1
        case = self._cases.get(number)
        return {
            "line": number,
            "passed": line.passed,
            "message": "; ".join(filter(None, [line.message, line.explanation])),
            "sentence": question_for(case) if case else None,
        }


def question_for(case: Case) -> str:
    """Return what to type into the sentence field to have `case` explained."""
    return f"*{case.sentence}" if case.readings == 0 and not case.meaning else case.sentence
