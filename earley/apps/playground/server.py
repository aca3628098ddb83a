"""Answers the requests of the page. `playground/src/python/protocol.ts` has their shapes."""

import json
from base64 import b64decode
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import accumulate
from time import monotonic

from earley.apps.editor.completion import completions, suite_completions
from earley.apps.editor.data import Completion, Highlight, SuiteLine
from earley.apps.editor.draft import Draft
from earley.apps.editor.findings import changes_of, findings_in, suite_cases, suite_progress
from earley.apps.editor.navigation import highlights, suite_highlights
from earley.apps.playground.uploads import Json, catalogue_data, opened_data
from earley.authoring.repairs.repairing import repair
from earley.authoring.reports import report_parse, report_why
from earley.parser import Parser
from earley.render.documents.blocks import Block, Prose
from earley.render.documents.readings import parse_blocks, why_blocks
from earley.render.documents.repairs import repair_blocks
from earley.render.documents.traces import trace_blocks
from earley.render.formats import html
from fstruct import EarleyError
from fstruct.changes import Change, Span
from grammar import Finding, Grammar
from grammar.files.decoding import clean
from grammar.notation.reader.suites import STARS

_MOST_READINGS = 20
_MOST_EXPLANATIONS = 3
_NOTHING_TO_EXPLAIN = "If this sentence should be rejected, put a * before it to see why it is not."
_MISTAKE = "The grammar has a mistake. The list below the grammar says where."
_NOT_FOR_TYPED = "A typed grammar has no {}. Choose Trees or Explanation."
_MOST_RULES_CHECKED = 2000
"""A larger grammar is checked only on request, since that takes many seconds in a browser."""
_HINTS = {"missing-file": "add it with the button Open files"}


class PlaygroundServer:
    """Each request carries all the texts that it is about, and none of them is written to a file.

    So the server keeps only what saves time, and the page can replace it at any moment.
    """

    def __init__(self, portion_seconds: float = 0.15) -> None:
        self._portion_seconds = portion_seconds
        self._texts: list[tuple[str, str]] = []
        self._draft = Draft("", {"": ""})
        self._parsers: dict[str, Parser] = {}
        self._suite_run: _SuiteRun | None = None

    def answer(self, request: str, progress: Callable[[float], None] | None = None) -> str:
        """Return the JSON for a `request` in JSON. What cannot be done gives `{"error": …}`."""
        try:
            return json.dumps(self._answer(json.loads(request), progress))
        except EarleyError as error:
            return json.dumps({"error": str(error)})
        except OSError as error:
            return json.dumps({"error": f"An included file cannot be read: {error.strerror}."})
        except MemoryError:
            return json.dumps({"error": "This needs more memory than the browser gives."})

    def _answer(self, request: Json, progress: Callable[[float], None] | None) -> Json:
        self._take(request.get("files", []))
        draft = self._draft
        match request:
            case {"kind": "highlights", "file": str(file)}:
                found = highlights(draft, file)
                return _highlights_data(found, draft.texts.get(file, ""))
            case {"kind": "highlights", "suite": str(suite)}:
                return _highlights_data(suite_highlights(suite), suite)
            case {"kind": "completions", "file": str(file), "before": str(before)}:
                offers = completions(draft, file, *_cursor_after(before))
                return _completions_data(offers, draft.texts.get(file, ""))
            case {"kind": "completions", "suite": str(suite), "before": str(before)}:
                offers = suite_completions(draft, suite, *_cursor_after(before))
                return _completions_data(offers, suite)
            case {"kind": "findings", "isThorough": bool(is_thorough)}:
                return _findings_data(draft, is_thorough)
            case {"kind": "verdicts", "suite": str(suite), "start": int(start)}:
                return self._run_of(suite).portion(start, self._portion_seconds)
            case {"kind": "drawing", "view": str(view), "sentence": str(sentence)}:
                blocks = self._drawing(view, clean(sentence), request["strategy"])
                return {"html": html.document(blocks)}
            case {"kind": "repairs", "suite": str(suite)}:
                return _repairs_data(draft, self._untyped_grammar("repairs"), suite, progress)
            case {"kind": "open", "uploads": list(uploads), "suite": str(suite)}:
                contents = {each["name"]: b64decode(each["base64"]) for each in uploads}
                return opened_data(contents, dict(self._texts), suite)
            case {"kind": "catalogue"}:
                return catalogue_data()
        raise ValueError(f"unknown or incomplete request: {request.get('kind')}")

    def _take(self, files: list[Json]) -> None:
        """Make a new draft, unless `files` are those of the last request."""
        texts = [(file["name"], file["text"]) for file in files]
        if texts and texts != self._texts:
            self._draft = Draft(texts[0][0], dict(texts))
            self._texts = texts
            self._parsers = {}
            self._suite_run = None

    def _grammar(self) -> Grammar:
        if self._draft.grammar is None:
            raise EarleyError(_MISTAKE)
        return self._draft.grammar

    def _untyped_grammar(self, wanted: str) -> Grammar:
        if self._grammar().is_typed:
            raise EarleyError(_NOT_FOR_TYPED.format(wanted))
        return self._grammar()

    def _parser(self, strategy: str = "earley") -> Parser:
        if strategy not in self._parsers:
            self._parsers[strategy] = Parser(self._grammar(), strategy=strategy)
        return self._parsers[strategy]

    def _run_of(self, suite: str) -> "_SuiteRun":
        self._parser()  # raises if no suite can run with this grammar
        if self._suite_run is None or self._suite_run.text != suite:
            self._suite_run = _SuiteRun(self._draft, suite)
        return self._suite_run

    def _drawing(self, view: str, sentence: str, strategy: str) -> Iterable[Block]:
        """Return the trace of `sentence`, its explanation or its first readings."""
        if view == "trace":
            self._untyped_grammar("trace")  # raises for a typed one
            parser = self._parser(strategy)
            return trace_blocks(parser.trace(_without_star(sentence, parser)))
        parser = self._parser()
        if view != "explanation":
            sentence = _without_star(sentence, parser)
            report = report_parse(parser, sentence, False, trees=_MOST_READINGS, explanations=1)
            return parse_blocks(report)
        why = report_why(parser, sentence, False, _MOST_EXPLANATIONS)
        if why.count != 1 or why.is_unwanted:
            return why_blocks(why, judges_star=True)
        report = report_parse(parser, sentence, False, trees=1)
        return [*parse_blocks(report), Prose(_NOTHING_TO_EXPLAIN, "faint")]


def _without_star(sentence: str, parser: Parser) -> str:
    """Remove the star that marks a bad sentence, unless the grammar has it in a word."""
    text = sentence.strip()
    has_star = text.startswith(tuple(STARS))
    is_mark = has_star and parser.grammar.words.isdisjoint([text[0], text.split()[0]])
    return text[1:].lstrip() if is_mark else text


class _Offsets:
    """Converts lines and columns to offsets, as JavaScript counts them. Lines end in "\\n"."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(_length(line) + 1 for line in self._lines)]

    def at(self, line: int, column: int) -> int:
        if line > len(self._lines):
            return self._starts[-1] - 1
        return self._starts[line - 1] + _length(self._lines[line - 1][: column - 1])

    def span_data(self, span: Span) -> Json:
        start = self.at(span.line, span.column)
        return {"from": start, "to": self.at(span.end_line, span.end_column)}


_offsets_in = lru_cache(maxsize=16)(_Offsets)


def _length(text: str) -> int:
    """Return the length in UTF-16, where an emoji counts twice."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def _cursor_after(text: str) -> tuple[int, int]:
    """Return the line and the column at which `text` ends."""
    return text.count("\n") + 1, len(text) - text.rfind("\n")


def _completions_data(completions: Iterable[Completion], text: str) -> Json:
    span_data = _offsets_in(text).span_data
    rows = []
    for offer, kind, span, detail in completions:
        rows.append({"text": offer, "kind": kind, "detail": detail, **span_data(span)})
    return {"completions": rows}


def _highlights_data(highlights: Iterable[Highlight], text: str) -> Json:
    at = _offsets_in(text).at
    rows = [[at(it.line, it.column), at(it.line, it.end_column), it.kind] for it in highlights]
    return {"highlights": rows}


def _changes_data(changes: Iterable[Change], draft: Draft) -> list[Json]:
    """All offsets are those before any of the changes."""
    return [
        {"file": file, "insert": text, **_offsets_in(draft.texts.get(file, "")).span_data(span)}
        for file, span, text in changes
    ]


def _findings_data(draft: Draft, is_thorough: bool) -> Json:
    """Return the findings. `isChecked` is false if `check` was left out for a large grammar."""
    if draft.grammar and len(draft.grammar.rules) > _MOST_RULES_CHECKED and not is_thorough:
        return {"findings": [], "isChecked": False}
    findings = [_finding_data(each, draft) for each in findings_in(draft, _HINTS)]
    return {"findings": findings, "isChecked": True}


def _finding_data(finding: Finding, draft: Draft) -> Json:
    assert finding.span
    return {
        "file": finding.file,
        "line": finding.line,
        **_offsets_in(draft.texts.get(finding.file, "")).span_data(finding.span),
        "severity": finding.severity,
        "message": finding.message,
        "hint": finding.hint,
        "fixes": [
            {"title": title, "changes": _changes_data(changes, draft)}
            for title, changes in finding.fixes
        ],
    }


class _SuiteRun:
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
        sentence = None  # what to type into the sentence field to have the line explained
        if case := self._cases.get(line.span.line):
            is_bad = case.readings == 0 and not case.meaning
            sentence = f"*{case.sentence}" if is_bad else case.sentence
        return {
            "line": line.span.line,
            "passed": line.passed,
            "message": "; ".join(filter(None, [line.message, line.explanation])),
            "sentence": sentence,
        }


def _repairs_data(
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
    report = repair(grammar, cases, limits=draft.limits, progress=progress, partial=True)
    report = report.whole_if_any()
    return {
        "html": html.document(repair_blocks(report)),
        "repairs": [_changes_data(changes_of(each.edits, draft), draft) for each in report],
    }
