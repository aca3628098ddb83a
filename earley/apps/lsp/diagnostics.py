"""Checks the open grammars and runs their suites after each edit, and publishes what is wrong."""

import asyncio
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from earley.apps.editor.data import SuiteLine
from earley.apps.editor.findings import finding_at
from earley.apps.editor.positions import split_lines, whole_line
from earley.apps.lsp import jobs
from earley.apps.lsp.documents import Documents, Positions
from earley.apps.lsp.jobs import DraftTexts
from earley.apps.lsp.worker import Worker
from fstruct import EarleyError
from grammar import Finding

_PAUSE = 0.15  # the seconds without an edit after which the work begins
_MOST_PER_FILE = 1000  # more diagnostics make an editor slow


@dataclass
class Run:
    """The check of one grammar, or the run of one suite, with its results so far."""

    texts: DraftTexts | None  # None for a suite that has no grammar
    suite: str | None = None
    task: asyncio.Task[None] | None = None
    findings: list[Finding] = field(default_factory=list)
    lines: dict[int, SuiteLine] = field(default_factory=dict)
    has_results: bool = False


class Diagnostics:
    def __init__(self, documents: Documents, exact: bool, server: LanguageServer) -> None:
        self._documents = documents
        self._exact = exact
        self._send = server.text_document_publish_diagnostics
        self._runs: dict[str, Run] = {}
        """By the main file of the grammar, or the file of the suite."""
        self._published: dict[str, types.PublishDiagnosticsParams] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._for_checks = Worker()
        self.for_suites = Worker()

    def schedule(self) -> None:
        """Begin the work after a pause. Until then, no result is published: it may be stale."""
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(_PAUSE, self._refresh)

    def forget(self, file: str) -> None:
        """Publish for `file` again, also if nothing changes. A newly opened file needs that."""
        if file in self._published:
            self._published[file].version = -1

    def stop(self) -> None:
        if self._timer:
            self._timer.cancel()
        for run in self._runs.values():
            if run.task:
                run.task.cancel()

    async def current(self, file: str, seconds: float) -> Run | None:
        """Return the run for the texts as they are now, or None if it takes longer."""
        if self._timer:
            self._refresh()
        if (run := self._runs.get(file)) and run.task and not run.has_results:
            await asyncio.wait([run.task], timeout=seconds)
        return run if run and run.has_results and not self._timer else None

    def _refresh(self) -> None:
        """Start the runs whose texts have changed, and drop those that are no longer needed."""
        if self._timer:
            self._timer.cancel()
        self._timer = None
        old = self._runs
        self._runs = dict(self._wanted())
        for file, run in self._runs.items():
            before = old.get(file)
            if before and (before.texts, before.suite) == (run.texts, run.suite):
                self._runs[file] = old.pop(file)
            elif run.texts is None:
                hint = 'the suite of the file X is X.suite; or add a line "# grammar: FILE"'
                self._give_up(file, run, "the grammar of this suite was not found", hint)
            else:
                # The old verdicts stay until there are new ones, so a long suite does not flicker.
                run.lines = before.lines if before and before.suite == run.suite else {}
                run.task = asyncio.create_task(self._work(file, run, run.texts))
        for run in old.values():
            if run.task:
                run.task.cancel()
        self._publish()

    def _wanted(self) -> Iterator[tuple[str, Run]]:
        documents = self._documents
        mains = {file: documents.main_file(file) for file in documents.open}
        for main in dict.fromkeys(filter(None, mains.values())):
            texts = DraftTexts.of(documents.draft(main))
            yield main, Run(texts)
            yield from ((file, Run(texts, text)) for file, text in documents.suites(main).items())
        for file in mains:
            if mains[file] is None:
                yield file, Run(None, documents.text(file))

    async def _work(self, file: str, run: Run, texts: DraftTexts) -> None:
        def take_findings(findings: list[Finding]) -> None:
            run.findings, run.has_results = findings, True
            self._publish()

        def take_lines(lines: list[SuiteLine] | None) -> None:
            if lines is None:
                message = f"this suite is not run, because {Path(texts.main).name} has a mistake"
                self._give_up(file, run, message)
            run.lines.update((line.span.line, line) for line in lines or ())
            take_findings(run.findings)

        try:
            if run.suite is None:
                await self._for_checks.run(take_findings, jobs.check_grammar, texts)
            else:
                await self.for_suites.run(take_lines, jobs.run_suite, texts, run.suite, self._exact)
        except EarleyError as error:
            self._give_up(file, run, str(error))
            self._publish()

    def _give_up(self, file: str, run: Run, message: str, hint: str = "") -> None:
        place = whole_line(split_lines(self._documents.text(file)), 1)
        run.findings = [finding_at(file, place, "warning", "not-run", message, hint)]
        run.lines, run.has_results = {}, True

    def _publish(self) -> None:
        """Send the diagnostics of each file for which they are known, and have changed."""
        if self._timer:
            return
        positions = Positions(self._documents)
        waiting: set[str] = set()
        found: dict[str, list[types.Diagnostic]] = {file: [] for file in self._published}
        findings: dict[Finding, None] = {}  # two grammars may find the same in a shared file
        for file, run in self._runs.items():
            files = [file]
            if run.texts and run.suite is None:
                files += run.texts.texts
            if not run.has_results:
                waiting.update(files)
            found.update((each, []) for each in files if each in self._documents.open)
            findings.update(dict.fromkeys(run.findings))
            if lines := [line for _, line in sorted(run.lines.items()) if line.message]:
                found[file] = [positions.suite_diagnostic(file, line) for line in lines]
        for finding in findings:
            found.setdefault(finding.file, []).append(positions.finding_diagnostic(finding))
        for file in found.keys() - waiting:
            self._publish_for(file, found[file][:_MOST_PER_FILE])

    def _publish_for(self, file: str, diagnostics: list[types.Diagnostic]) -> None:
        document, before = self._documents.open.get(file), self._published.pop(file, None)
        uri = before.uri if before and not document else self._documents.uri(file)
        version = document.version if document else None
        params = types.PublishDiagnosticsParams(uri, diagnostics, version)
        if params != before:
            self._send(params)
        if document or diagnostics:
            self._published[file] = params
