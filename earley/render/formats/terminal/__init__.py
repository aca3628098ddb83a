"""The terminal format: draws blocks as lines of rich text, wrapped at a width.

A width of None means that nothing is wrapped, as for a pipe. Lines are made as they are asked for.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from rich.text import Text

from earley.render.documents import blocks as doc
from earley.render.formats.terminal.pictures import picture_lines
from earley.render.formats.terminal.text import hanging, indented, line, narrower, paragraph
from earley.render.wording.phrases import EMPTY_SENTENCE

_CONTEXT = 30  # the tokens that are shown on each side of the underlined ones


def lines(blocks: Iterable[doc.Block], width: int | None) -> Iterator[Text]:
    for block in blocks:
        yield from _lines(block, width)


def plain_text(blocks: Iterable[doc.Block], width: int | None = None) -> str:
    return "\n".join(row.plain for row in lines(blocks, width))


def pages(blocks: Iterable[doc.Block], width: int | None) -> Iterator[list[Text]]:
    """Yield the `lines` of a trace in pages: the heading, each step, and all that follows."""
    from earley.render.formats.terminal import tables  # imported here to keep start-up short

    page: list[Text] = []
    for block in blocks:
        if isinstance(block, doc.Table) and block.kind in ("chart", "stack"):
            yield page
            yield from tables.step_pages(block, width)
            page = list(tables.triangle_lines(block.triangle, width))
        else:
            page += _lines(block, width)
    yield page


def _lines(block: doc.Block, width: int | None) -> Iterable[Text]:
    match block:
        case doc.Gap():
            return [Text()]
        case doc.Prose():
            return paragraph(block, width=width)
        case doc.TonedLine(pieces, hanging=None):
            return [line(*pieces)]
        case doc.TonedLine(pieces, prefix, str(rest)):
            return hanging(line(*pieces), prefix, rest, width)
        case doc.Verdict(sentence, verdict, place) if place:
            complaint = line(f"{place}: ", verdict, ": ", (sentence, "title"))
            return hanging(complaint, "", "    ", width)
        case doc.Verdict(sentence, (text, tone)):
            return [line((sentence or EMPTY_SENTENCE, "title"), "  ", (f"({text})", tone))]
        case doc.Words(tokens, marked):
            return _underlined(tokens, marked, width)
        case doc.QuotedRule():
            return _rule_lines(block, width)
        case doc.Pictures():
            return picture_lines(block, width)
        case doc.Table():
            from earley.render.formats.terminal import tables  # here to keep start-up short

            return tables.table_lines(block, width)
        case doc.Indented(blocks):
            return indented(lines(blocks, narrower(width)))
        case doc.Pages():
            return lines((each for page in block.pages for each in page), width)
        case doc.Abridged():
            return _abridged(block, width)
    raise TypeError(f"a {type(block).__name__} is no block")


def _abridged(block: doc.Abridged, width: int | None) -> list[Text]:
    rows: list[Text] = []
    for version in block.versions:
        rows = list(lines(version, width))
        if block.max_lines is None or len(rows) <= block.max_lines:
            return rows
    if block.max_lines is None:
        return []
    ending = list(lines(block.ending, width))
    return rows[: block.max_lines - len(ending)] + ending


def _rule_lines(rule: doc.QuotedRule, width: int | None) -> Iterator[Text]:
    """Yield the rule beside its lead if there is room, and else below it."""
    if rule.is_repeated:
        yield from paragraph(f"{rule.lead} {rule.place}, which is shown above.", width=width)
        return
    text = line((rule.text, "code"), "   ", (f"({rule.place})", "faint"))
    if rule.lead:
        whole = line(f"{rule.lead}   ") + text
        if not width or whole.cell_len <= width:
            yield whole
            return
        yield from paragraph(rule.lead, width=width)
    yield from hanging(text, "    ", "        ", width)


def _underlined(
    tokens: Sequence[str], positions: Collection[int], width: int | None
) -> Iterator[Text]:
    """Yield the tokens around `positions` as wrapped lines, with those positions underlined."""
    if len(tokens) in positions:
        tokens = [*tokens, "   "]
    start = max(0, min(positions) - _CONTEXT)
    stop = max(positions) + _CONTEXT
    words = Text("… " if start else "")
    underlines = Text("  " if start else "")
    for position, token in enumerate(tokens[start:stop], start):
        is_marked = position in positions
        word = line((token, "bad" if is_marked else "plain"))
        if width and words and words.cell_len + word.cell_len > width:
            yield from _trimmed(words, underlines)
            words, underlines = Text(), Text()
        words.append(word + " ")
        underlines.append(line((("─" if is_marked else " ") * word.cell_len, "bad"), " "))
    if stop < len(tokens):
        words.append("…")
    yield from _trimmed(words, underlines)


def _trimmed(*rows: Text) -> Iterator[Text]:
    for row in rows:
        row.rstrip()
        if row:
            yield row
