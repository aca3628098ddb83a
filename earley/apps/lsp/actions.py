"""Quick fixes for findings, and repairs for the failing lines of a suite."""

import asyncio
from functools import partial

from lsprotocol import types

from earley.apps.editor import repair_fixes
from earley.apps.lsp.diagnostics import Diagnostics
from earley.apps.lsp.documents import Documents, Positions, file_of
from earley.apps.lsp.jobs import DraftTexts
from earley.apps.lsp.messages import finding_diagnostic
from fstruct import EarleyError
from fstruct.changes import Fix

# How long an answer may take. Some editors give up after ten seconds.
_SECONDS_FOR_FINDINGS = 3.0
_SECONDS_FOR_REPAIRS = 5.0
_STILL_SEARCHING = "The search for a repair goes on; ask again in a moment"


class CodeActions:
    def __init__(self, documents: Documents, diagnostics: Diagnostics, exact: bool) -> None:
        self._documents = documents
        self._diagnostics = diagnostics
        self._exact = exact
        self._worker = diagnostics.for_suites  # it has loaded the grammar already
        self._search: asyncio.Task[list[Fix]] | None = None
        self._searched: tuple[DraftTexts, str] | None = None

    async def at(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        file, only = file_of(params.text_document.uri), params.context.only
        main = self._documents.main_file(file)
        if main is None or (only and types.CodeActionKind.QuickFix not in only):
            return []
        asked = Positions(self._documents).span(file, params.range)
        lines = range(asked.line, asked.end_line + 1)
        if self._documents.is_suite(file):
            failing = await self._diagnostics.failing_lines(file, _SECONDS_FOR_FINDINGS)
            return await self._repairs(main) if any(each in lines for each in failing) else []
        findings = await self._diagnostics.current_findings(main, _SECONDS_FOR_FINDINGS)
        positions = Positions(self._documents)
        return [
            _action(fix.title, positions.edit(fix.changes), finding_diagnostic(finding, positions))
            for finding in findings
            if finding.file == file and finding.line in lines
            for fix in finding.fixes
        ]

    def drop_search(self) -> None:
        """Stop the search for repairs, because a text has changed."""
        if self._search:
            self._search.cancel()
        self._search = self._searched = None

    async def _repairs(self, main: str) -> list[types.CodeAction]:
        """Start the search, or join it. A repair must make all suites of the grammar pass."""
        suite = "\n".join(self._documents.suites(main).values())
        wanted = DraftTexts.of(self._documents.draft(main)), suite
        if self._search is None or self._searched != wanted:
            self.drop_search()
            self._search = asyncio.create_task(self._find(*wanted))
            self._searched = wanted
        search = self._search
        await asyncio.wait([search], timeout=_SECONDS_FOR_REPAIRS)
        if search is not self._search:
            return []
        if not search.done():
            return [_action(_STILL_SEARCHING, types.WorkspaceEdit(changes={}))]
        positions = Positions(self._documents)
        return [_action(_title(fix), positions.edit(fix.changes)) for fix in search.result()]

    async def _find(self, texts: DraftTexts, suite: str) -> list[Fix]:
        try:
            find = partial(repair_fixes, exact=self._exact)
            fixes: list[Fix] = await self._worker.ask(find, texts, suite)
        except EarleyError:
            return []
        return fixes


def _title(repair: Fix) -> str:
    """Show the new lines, because most editors apply an action without a preview."""
    new = "; ".join(" ".join(each.text.split()) for each in repair.changes if each.text.strip())
    return f"Repair: {repair.title} Write: {new}" if new else f"Repair: {repair.title}"


def _action(
    title: str, edit: types.WorkspaceEdit, diagnostic: types.Diagnostic | None = None
) -> types.CodeAction:
    diagnostics = [diagnostic] if diagnostic else None
    return types.CodeAction(title, types.CodeActionKind.QuickFix, diagnostics, edit=edit)
