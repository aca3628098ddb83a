"""The verdicts on a suite, and the repairs for it."""

from collections.abc import Callable
from time import monotonic

from earley.apps.editor import Draft, SuiteLine, suite_progress
from earley.apps.editor.suites import changes_of, suite_cases
from earley.apps.playground.editing import Json, changes_data
from earley.authoring.repairs.search import repair
from earley.render.documents.repairs import repair_blocks
from earley.render.formats import html
from fstruct import EarleyError
from grammar import Case, Grammar


class SuiteRun:
    """Runs a suite in portions, so that the worker can answer other requests in between."""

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
        deadline = monotonic() + seconds
        is_done = True
        for line in self._pending:
            self._verdicts.append(self._verdict(line))
            if monotonic() >= deadline:
                is_done = False
                break
        return {"verdicts": self._verdicts[start:], "total": self._total, "isDone": is_done}

    def _verdict(self, line: SuiteLine) -> Json:
        case = self._cases.get(line.span.line)
        return {
            "line": line.span.line,
            "passed": line.passed,
            "message": "; ".join(filter(None, [line.message, line.explanation])),
            "sentence": _question_for(case) if case else None,
        }


def _question_for(case: Case) -> str:
    """Return what to type into the sentence field to have `case` explained."""
    return f"*{case.sentence}" if case.readings == 0 and not case.meaning else case.sentence


def repairs_data(
    draft: Draft, grammar: Grammar, suite: str, progress: Callable[[float], None] | None
) -> Json:
    """Search for repairs of `grammar`, which is that of `draft`. Raises `EarleyError`.

    The document has one table for each repair, in the order of `repairs`.
    """
    cases, unreadable = suite_cases(suite)
    if unreadable:
        line, message = unreadable[0].line, unreadable[0].message
        raise EarleyError(f"Line {line} of the suite cannot be read: {message}.")
    if not cases:
        raise EarleyError("A repair needs a suite. Write some good and some starred sentences.")
    report = repair(grammar, cases, limits=draft.limits, progress=progress)
    return {
        "html": html.document(repair_blocks(report)),
        "repairs": [changes_data(changes_of(each.edits, draft), draft) for each in report],
    }
