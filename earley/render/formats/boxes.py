"""SVG in rectangles that can be stacked. The font is monospaced, so text can be measured."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len

from fstruct.display import html
from fstruct.errors import visible

CELL, LINE = 7.3, 17
"""The width of a character and the height of a line, for a font of 12 pixels."""


class Rectangle(NamedTuple):
    """A piece of SVG with its size. `content` is drawn from the top left corner.

    `anchor` is the x coordinate at which a tree's edge from the mother ends.
    """

    width: float
    height: float
    content: str
    anchor: float = 0

    def at(self, x: float, y: float) -> str:
        return (
            f'<g transform="translate({x:.1f} {y:.1f})">{self.content}</g>'
            if x or y
            else self.content
        )

    def size_attributes(self) -> str:
        """Return the size attributes for an <svg> element that holds only this rectangle."""
        width, height = round(self.width), round(self.height)
        return f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'


def width_of(text: str) -> float:
    return cell_len(visible(text)) * CELL


def label(text: str, style: str = "") -> Rectangle:
    width = width_of(text)
    # Fixing the length keeps the drawing aligned in any font, and for any script.
    length = f' textLength="{width:.1f}"' if text.isascii() else ""
    content = f'<text y="13" class="{style}"{length}>{html.text(text)}</text>' if text else ""
    return Rectangle(width, LINE, content, width / 2)


def beside(boxes: Sequence[Rectangle], gap: float, centred: bool = False) -> Rectangle:
    height = max((box.height for box in boxes), default=0)
    x, parts = 0.0, []
    for box in boxes:
        parts.append(box.at(x, (height - box.height) / 2 * centred))
        x += box.width + gap
    width = max(0, x - gap)
    return Rectangle(width, height, "".join(parts), width / 2)


def above(boxes: Sequence[Rectangle], gap: float = 0, centred: bool = False) -> Rectangle:
    width = max((box.width for box in boxes), default=0)
    y, parts = 0.0, []
    for box in boxes:
        parts.append(box.at((width - box.width) / 2 * centred, y))
        y += box.height + gap
    return Rectangle(width, max(0, y - gap), "".join(parts), width / 2)


def widened(box: Rectangle, width: float) -> Rectangle:
    return box._replace(width=max(width, box.width))
