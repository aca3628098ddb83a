"""The formats. `terminal` draws blocks as lines, and `json` and `csv` write data for programs.

Each of the four drawn formats, `FORMATS`, is a module with the same three functions:

    matrix(matrix)      one value
    tree(figure)        one tree
    document(blocks)    a whole file

They draw `figures`, and share the parts in `drawing`. Trees are laid out here, since no library in
pure Python sets matrices at nodes; only the LaTeX package `forest` and Graphviz lay out their own.
Each format passes all of a user's text through `visible`, and escapes it.
"""

from collections.abc import Iterable
from importlib import import_module

from earley.render.documents.blocks import Block

FORMATS = {"svg": ".svg", "html": ".html", "latex": ".tex", "dot": ".dot"}
"""The name of each module, with the ending of its files."""


def document_in(name: str, blocks: Iterable[Block]) -> str:
    """Draw `blocks` in the format `name`. Only the module of that format is imported."""
    text: str = import_module(f"earley.render.formats.{name}").document(blocks)
    return text
