"""Lines of rich text. Users' text is never read as markup or escapes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len
from rich.text import Span, Text

from fstruct.errors import visible

WORD, NAME, FAINT, BAD, GOOD = "bold green", "bold cyan", "dim", "bold red", "green"
WARNING, STRONG = "bold yellow", "bold"
HINT_MARGIN = "      |   "
"""The prefix of the continuation lines of a hint, below an excerpt of a file."""
_LEAST_ROOM = 24


def line(*parts: str | tuple[str, str]) -> Text:
    """A line from pieces of text, each with or without a style."""
    text = Text()
    for part in parts:
        content, style = (part, None) if isinstance(part, str) else part
        text.append(visible(content), style)
    return text


def category(label: str) -> Text:
    text = line(label)
    text.stylize(NAME, 0, len(text.plain.partition("[")[0]))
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
    prefix, plain = visible(prefix), text.plain.rstrip()
    shift, length = len(prefix), len(plain)
    spans = [Span(0, shift, FAINT)] if prefix else []
    if text.style:
        spans.append(Span(shift, shift + length, text.style))
    for start, end, style in text.spans:
        if start < length:
            spans.append(Span(shift + start, shift + min(end, length), style))
    return Text(prefix + plain, spans=spans)


def paragraph(*parts: str | tuple[str, str], width: int | None) -> Iterator[Text]:
    return hanging(line(*parts), "", "", width)


def indented(lines: Iterable[Text], indent: str = "  ") -> Iterator[Text]:
    return (Text(indent) + row if row.plain else row for row in lines)


def narrower(width: int | None, by: int = 2) -> int | None:
    return width and width - by


def padded(text: Text, cells: int) -> Text:
    return text + Text(" " * (cells - text.cell_len))


def side_by_side(blocks: list[list[Text]], width: int | None, gap: int = 4) -> Iterator[Text]:
    """The blocks as columns, or one below the other where the columns would not fit."""
    widths = [max((row.cell_len for row in block), default=0) + gap for block in blocks]
    if width and sum(widths) - gap > width:
        for number, block in enumerate(blocks):
            yield from [Text()] * bool(number) + block
        return
    for cells in zip_longest(*blocks, fillvalue=Text()):
        row = Text().join(map(padded, cells, widths))
        row.rstrip()
        yield row


def table(rows: Sequence[Sequence[object]]) -> Iterator[Text]:
    """Yield `rows` as a table with a header: names on the left, numbers aligned on the right."""
    texts = [[visible(str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    for number, (name, *figures) in enumerate(texts):
        cells = "".join(
            f"  {figure:>{wide}}" for figure, wide in zip(figures, widths[1:], strict=True)
        )
        yield line((name + " " * (widths[0] - cell_len(name)) + cells, "" if number else NAME))
