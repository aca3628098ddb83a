"""Turns the data of `earley.apps.editor` into the types of the protocol."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lsprotocol import types

from earley.apps.editor import Completion, Description, Heading, Highlight, Kind, SuiteLine
from earley.apps.lsp.documents import Positions
from grammar import Finding


class _Look(NamedTuple):
    """The standard names that editors have colours and icons for."""

    token: str
    item: types.CompletionItemKind
    symbol: types.SymbolKind


_Item = types.CompletionItemKind
_Symbol = types.SymbolKind
_LOOKS: dict[Kind, _Look] = {
    "category": _Look("class", _Item.Class, _Symbol.Class),
    "type": _Look("type", _Item.Class, _Symbol.Class),
    "feature": _Look("property", _Item.Property, _Symbol.Property),
    "value": _Look("enumMember", _Item.EnumMember, _Symbol.Enum),
    "variable": _Look("variable", _Item.Variable, _Symbol.Variable),
    "tag": _Look("variable", _Item.Variable, _Symbol.Variable),
    "word": _Look("string", _Item.Text, _Symbol.String),
    "file": _Look("string", _Item.File, _Symbol.File),
    "macro": _Look("macro", _Item.Constant, _Symbol.Constant),
    "paradigm": _Look("function", _Item.Function, _Symbol.Function),
    "parameter": _Look("parameter", _Item.Variable, _Symbol.Variable),
    "term": _Look("regexp", _Item.Value, _Symbol.Object),
    "number": _Look("number", _Item.Value, _Symbol.Number),
    "operator": _Look("operator", _Item.Operator, _Symbol.Operator),
    "directive": _Look("keyword", _Item.Keyword, _Symbol.Key),
    "comment": _Look("comment", _Item.Text, _Symbol.String),
}
_TOKEN_TYPES = list(dict.fromkeys(look.token for look in _LOOKS.values()))
LEGEND = types.SemanticTokensLegend(_TOKEN_TYPES, ["definition"])
_ERROR = types.DiagnosticSeverity.Error
_WARNING = types.DiagnosticSeverity.Warning


def finding_diagnostic(finding: Finding, positions: Positions) -> types.Diagnostic:
    assert finding.span
    return types.Diagnostic(
        positions.range(finding.file, finding.span),
        f"{finding.message}\n{finding.hint}".rstrip(),
        _ERROR if finding.severity == "error" else _WARNING,
        finding.code,
        source="earley",
    )


def suite_diagnostic(file: str, line: SuiteLine, positions: Positions) -> types.Diagnostic:
    causes = [
        types.DiagnosticRelatedInformation(
            positions.location(*cause), positions.line(cause.file, cause.span.line)
        )
        for cause in line.causes
    ]
    return types.Diagnostic(
        positions.range(file, line.span),
        f"{line.message}\n{line.explanation}".rstrip(),
        _WARNING if line.passed else _ERROR,
        "suite",
        source="earley",
        related_information=causes or None,
    )


def semantic_tokens(
    file: str, highlights: Iterable[Highlight], positions: Positions
) -> types.SemanticTokens:
    """Each token is five numbers, and its place is relative to that of the token before it."""
    data: list[int] = []
    numbers = {kind: _TOKEN_TYPES.index(look.token) for kind, look in _LOOKS.items()}
    lines = positions.lines(file)
    last_line = last_column = 1
    for line, column, end_column, kind, defines in highlights:
        if line != last_line:
            last_column = 1
        distance = positions.width(lines[line - 1][last_column - 1 : column - 1])
        width = positions.width(lines[line - 1][column - 1 : end_column - 1])
        data += (line - last_line, distance, width, numbers[kind], int(defines))
        last_line, last_column = line, column
    return types.SemanticTokens(data)


def completion_item(
    file: str, rank: int, completion: Completion, positions: Positions
) -> types.CompletionItem:
    return types.CompletionItem(
        completion.text,
        kind=_LOOKS[completion.kind].item,
        detail=completion.detail or None,
        sort_text=f"{rank:04}",
        text_edit=types.TextEdit(positions.range(file, completion.span), completion.text),
    )


def document_symbol(file: str, heading: Heading, positions: Positions) -> types.DocumentSymbol:
    whole, name = positions.range(file, heading.span), positions.range(file, heading.name_span)
    return types.DocumentSymbol(heading.name, _LOOKS[heading.kind].symbol, whole, name)


def hover_content(description: Description, is_markdown: bool) -> types.MarkupContent:
    """In Markdown, all is in code blocks. So nothing of a user's text becomes a link or markup."""
    heading = "\n".join([description.title, *description.notes])
    blocks = list(filter(None, [heading, "\n".join(description.lines), description.drawing]))
    if not is_markdown:
        return types.MarkupContent(types.MarkupKind.PlainText, "\n\n".join(blocks))
    return types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(map(_code_block, blocks)))


def _code_block(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{text}\n{fence}"
