"""SVG in rectangles that know their size. The font is monospaced, so text can be measured."""

from typing import NamedTuple

from rich.cells import cell_len

from fstruct.display import html

CELL = 7.3  # the width of a character, in a font of 12 pixels
LINE = 17  # the height of a line


class Rectangle(NamedTuple):
    """A piece of SVG with its size. `content` is drawn from the top left corner.

    `anchor` is the x coordinate at which a tree's edge from the mother ends.
    """

    width: float
    height: float
    content: str
    anchor: float = 0

    def at(self, x: float, y: float) -> str:
        if x == y == 0:
            return self.content
        return f'<g transform="translate({x:.1f} {y:.1f})">{self.content}</g>'

    def size_attributes(self) -> str:
        """Return the size attributes for an <svg> element that holds only this rectangle."""
        width, height = round(self.width), round(self.height)
        return f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'


def width_of(text: str) -> float:
    return cell_len(html.printable(text)) * CELL


def label(text: str, style: str = "") -> Rectangle:
    width = width_of(text)
    # Fixing the length keeps the drawing aligned in any font, and for any script.
    length = f' textLength="{width:.1f}"' if text.isascii() else ""
    content = f'<text y="13" class="{style}"{length}>{html.text(text)}</text>' if text else ""
    return Rectangle(width, LINE, content, width / 2)
