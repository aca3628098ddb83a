"""The document for a unification."""

from collections.abc import Iterator
from typing import Any

from earley.render.documents.blocks import Block
from earley.render.documents.both import both


def unify_blocks(report: Any) -> Iterator[Block]:
    return both(("unify_blocks", report), ("matrices", "unify_lines", report, ...))
