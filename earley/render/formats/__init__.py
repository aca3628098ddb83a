"""The drawn formats. Each module has the same three functions:

matrix(matrix)      one value
tree(figure)        one tree
document(blocks)    a whole file
"""

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from earley.render.documents.blocks import Block

FORMATS = {"svg": ".svg", "html": ".html", "latex": ".tex", "dot": ".dot"}
"""The name of each module, with the ending of its files."""


def document_in(name: str, blocks: "Iterable[Block]") -> str:
    """Draw `blocks` in the format `name`. Only the module of that format is imported."""
    text: str = import_module(f"earley.render.formats.{name}").document(blocks)
    return text
