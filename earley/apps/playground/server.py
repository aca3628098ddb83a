"""Answers the requests of the page. `playground/src/python/protocol.ts` has their shapes."""

import json
from base64 import b64decode
from collections.abc import Callable, Iterable

from earley.apps.editor.completion import completions, suite_completions
from earley.apps.editor.draft import Draft
from earley.apps.editor.navigation import highlights, suite_highlights
from earley.apps.playground import editing
from earley.apps.playground.editing import Json, SuiteRun, cursor_after, repairs_data
from earley.apps.playground.uploads import catalogue_data, opened_data
from earley.authoring.reports import report_parse, report_why
from earley.parser import Parser
from earley.render.documents.blocks import Block, Prose
from earley.render.documents.readings import parse_blocks, why_blocks
from earley.render.documents.traces import trace_blocks
from earley.render.formats import html
from fstruct import EarleyError
from grammar import Grammar
from grammar.files.decoding import clean
from grammar.notation.reader.suites import STARS

_MOST_READINGS = 20
_MOST_EXPLANATIONS = 3
_NOTHING_TO_EXPLAIN = "If this sentence should be rejected, put a * before it to see why it is not."
_MISTAKE = "The grammar has a mistake. The list below the grammar says where."
_NOT_FOR_TYPED = "A typed grammar has no {}. Choose Trees or Explanation."


class PlaygroundServer:
    """Each request carries all the texts that it is about, and none of them is written to a file.

    So the server keeps only what saves time, and the page can replace it at any moment.
    """

    def __init__(self, portion_seconds: float = 0.15) -> None:
        self._portion_seconds = portion_seconds
        self._texts: list[tuple[str, str]] = []
        self._draft = Draft("", {"": ""})
        self._parsers: dict[str, Parser] = {}
        self._suite_run: SuiteRun | None = None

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
                return editing.highlights_data(found, draft.texts.get(file, ""))
            case {"kind": "highlights", "suite": str(suite)}:
                return editing.highlights_data(suite_highlights(suite), suite)
            case {"kind": "completions", "file": str(file), "before": str(before)}:
                offers = completions(draft, file, *cursor_after(before))
                return editing.completions_data(offers, draft.texts.get(file, ""))
            case {"kind": "completions", "suite": str(suite), "before": str(before)}:
                offers = suite_completions(draft, suite, *cursor_after(before))
                return editing.completions_data(offers, suite)
            case {"kind": "findings", "isThorough": bool(is_thorough)}:
                return editing.findings_data(draft, is_thorough)
            case {"kind": "verdicts", "suite": str(suite), "start": int(start)}:
                return self._run_of(suite).portion(start, self._portion_seconds)
            case {"kind": "drawing", "view": str(view), "sentence": str(sentence)}:
                blocks = self._drawing(view, clean(sentence), request["strategy"])
                return {"html": html.document(blocks)}
            case {"kind": "repairs", "suite": str(suite)}:
                return repairs_data(draft, self._untyped_grammar("repairs"), suite, progress)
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

    def _run_of(self, suite: str) -> SuiteRun:
        self._parser()  # raises if no suite can run with this grammar
        if self._suite_run is None or self._suite_run.text != suite:
            self._suite_run = SuiteRun(self._draft, suite)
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
