"""Lines of rich text. Users' text is never read as markup or escapes."""

import re
from collections.abc import Iterable, Iterator

from rich.cells import cell_len
from rich.text import Span, Text

from earley.render.documents.blocks import Tone
from fstruct.errors import visible

_STYLES: dict[Tone, str] = {
    "plain": "",
    "title": "bold",
    "good": "green",
    "bad": "bold red",
    "warning": "bold yellow",
    "faint": "dim",
    "code": "bold cyan",
    "word": "bold green",
}
_LEAST_ROOM = 24  # with less room than this, wrapping makes a line harder to read


def line(*parts: str | tuple[str, Tone]) -> Text:
    """A line from pieces of text, each with or without a tone."""
    text = Text()
    for part in parts:
        content, tone = (part, None) if isinstance(part, str) else part
        text.append(visible(content), _STYLES[tone] if tone else None)
    return text


def hanging(text: Text, first: str, rest: str, width: int | None) -> Iterator[Text]:
    """`text` after the prefix `first`, wrapped at spaces, with `rest` before the other lines."""
    cuts: list[int] = []
    if width and width - len(rest) >= _LEAST_ROOM and cell_len(first) + text.cell_len > width:
        used = cell_len(first)
        for word in re.finditer(r"(?:^\s+)?\S+\s*", text.plain):
            if word.start() and used + cell_len(word.group().rstrip()) > width:
                cuts.append(word.start())
                used = cell_len(rest)
            used += cell_len(word.group())
    for number, piece in enumerate(text.divide(cuts) if cuts else [text]):
        yield _prefixed(rest if number else first, piece)


def _prefixed(prefix: str, text: Text) -> Text:
    """Return `text` after a faint `prefix`, without spaces at its end. `text` is not changed.

    This is done for each line of a tree, so it makes only one `Text`, which is slow to make.
    """
    prefix = visible(prefix)
    plain = text.plain.rstrip()
    shift, length = len(prefix), len(plain)
    spans = [Span(0, shift, _STYLES["faint"])] if prefix else []
    if text.style:
        spans.append(Span(shift, shift + length, text.style))
    for start, end, style in text.spans:
        if start < length:
            spans.append(Span(shift + start, shift + min(end, length), style))
    return Text(prefix + plain, spans=spans)


def paragraph(*parts: str | tuple[str, Tone], width: int | None) -> Iterator[Text]:
    return hanging(line(*parts), "", "", width)


def indented(lines: Iterable[Text], indent: str = "  ") -> Iterator[Text]:
    return (Text(indent) + row if row.plain else row for row in lines)


def narrower(width: int | None, by: int = 2) -> int | None:
    return width - by if width else None


def padded(text: Text, cells: int) -> Text:
    return text + Text(" " * (cells - text.cell_len))
