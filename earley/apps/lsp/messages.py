"""Turns the data of `earley.apps.editor` into the types of the protocol."""

import re
from collections.abc import Iterable

from lsprotocol import types

from earley.apps.editor import Completion, Description, Heading, Highlight, Kind, Notice, SuiteLine
from earley.apps.lsp.documents import Positions

_Item, _Symbol = types.CompletionItemKind, types.SymbolKind
_KINDS: dict[Kind, tuple[str, types.CompletionItemKind, types.SymbolKind]] = {
    "category": ("class", _Item.Class, _Symbol.Class),
    "type": ("type", _Item.Class, _Symbol.Class),
    "feature": ("property", _Item.Property, _Symbol.Property),
    "value": ("enumMember", _Item.EnumMember, _Symbol.Enum),
    "variable": ("variable", _Item.Variable, _Symbol.Variable),
    "tag": ("variable", _Item.Variable, _Symbol.Variable),
    "word": ("string", _Item.Text, _Symbol.String),
    "file": ("string", _Item.File, _Symbol.File),
    "macro": ("macro", _Item.Constant, _Symbol.Constant),
    "paradigm": ("function", _Item.Function, _Symbol.Function),
    "parameter": ("parameter", _Item.Variable, _Symbol.Variable),
    "term": ("regexp", _Item.Value, _Symbol.Object),
    "number": ("number", _Item.Value, _Symbol.Number),
    "operator": ("operator", _Item.Operator, _Symbol.Operator),
    "directive": ("keyword", _Item.Keyword, _Symbol.Key),
    "comment": ("comment", _Item.Text, _Symbol.String),
}
"""For each kind, the standard names that editors have colours and icons for."""
_TOKEN_TYPES = list(dict.fromkeys(token for token, _, _ in _KINDS.values()))
LEGEND = types.SemanticTokensLegend(_TOKEN_TYPES, ["definition"])
_ERROR, _WARNING = types.DiagnosticSeverity.Error, types.DiagnosticSeverity.Warning


def notice_diagnostic(notice: Notice, positions: Positions) -> types.Diagnostic:
    return types.Diagnostic(
        positions.range(notice.file, notice.range),
        f"{notice.message}\n{notice.hint}".rstrip(),
        _ERROR if notice.severity == "error" else _WARNING,
        notice.code,
        source="earley",
    )


def suite_diagnostic(file: str, line: SuiteLine, positions: Positions) -> types.Diagnostic:
    causes = [
        types.DiagnosticRelatedInformation(
            positions.location(*cause), "".join(positions.lines(cause.file)[cause.range.line :][:1])
        )
        for cause in line.causes
    ]
    return types.Diagnostic(
        positions.range(file, line.range),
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
    lines, numbers = positions.lines(file), {k: _TOKEN_TYPES.index(v[0]) for k, v in _KINDS.items()}
    last_line = last_start = last_column = 0
    for line, start, stop, kind, defines in highlights:
        if line != last_line:
            last_start = last_column = 0
        text = lines[line]
        column = last_column + positions.width(text[last_start:start])
        width = positions.width(text[start:stop])
        data += (line - last_line, column - last_column, width, numbers[kind], int(defines))
        last_line, last_start, last_column = line, start, column
    return types.SemanticTokens(data)


def completion_item(
    file: str, rank: int, completion: Completion, positions: Positions
) -> types.CompletionItem:
    return types.CompletionItem(
        completion.text,
        kind=_KINDS[completion.kind][1],
        detail=completion.detail or None,
        sort_text=f"{rank:04}",
        text_edit=types.TextEdit(positions.range(file, completion.range), completion.text),
    )


def document_symbol(file: str, heading: Heading, positions: Positions) -> types.DocumentSymbol:
    whole, name = (positions.range(file, each) for each in (heading.range, heading.name_range))
    return types.DocumentSymbol(heading.name, _KINDS[heading.kind][2], whole, name)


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
