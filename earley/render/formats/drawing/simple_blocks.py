"""The drawn formats have room for everything, and so they need only a few kinds of block."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from earley.render.documents.blocks import (
    Abridged,
    Block,
    Indented,
    Pages,
    Pictures,
    Prose,
    QuotedRule,
    Table,
    TonedLine,
    Verdict,
    Words,
)
from earley.render.formats.drawing.figures import Figure, figure_of
from earley.render.wording.phrases import EMPTY_SENTENCE


class Figures(NamedTuple):
    """Trees or single matrices, side by side, each under its caption."""

    figures: Sequence[tuple[str, Figure]]


SimpleBlock: TypeAlias = Prose | Words | Figures | Table


def simplified(blocks: Iterable[Block]) -> Iterator[SimpleBlock | Pages]:
    """Yield `blocks` as simple ones. `Pages` are left as they are, with all that they hold."""
    for block in blocks:
        match block:
            case Prose(text, tone):
                yield Prose(text, "faint" if tone == "warning" else tone)
            case TonedLine(pieces, prefix, _, tone):
                texts = [piece if isinstance(piece, str) else piece.text for piece in pieces]
                yield Prose(prefix + "".join(texts), tone)
            case Verdict(sentence, (text, tone), place):
                yield Prose(sentence or EMPTY_SENTENCE, "title")
                yield from simplified([Prose(f"{place}: {text}" if place else text, tone)])
            case QuotedRule(lead, text, place):
                if lead:
                    yield Prose(lead)
                yield Prose(f"{text}   ({place})", "code")
            case Words(tokens, marked):
                yield Words([*tokens, "…"] if len(tokens) in marked else tokens, marked)
            case Pictures(subjects):
                yield Figures([(caption, figure_of(subject)) for caption, subject in subjects])
            case Table(rows=rows) if any(row.room for row in rows):
                with_room = [row._replace(remarks=[Prose(" ")] * row.room) for row in rows]
                yield block._replace(rows=with_room)
            case Table() | Pages():
                yield block
            case Indented(inner) | Abridged(inner):
                yield from simplified(inner)


def flattened(blocks: Iterable[Block]) -> Iterator[SimpleBlock]:
    """Yield `blocks` as simple ones, with all their pages one after the other."""
    for block in simplified(blocks):
        if isinstance(block, Pages):
            for page in block.pages:
                yield from flattened(page)
        else:
            yield block
