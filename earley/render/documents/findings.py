"""The document for findings."""

from collections.abc import Iterator
from typing import Any

from earley.render.documents.blocks import Block
from earley.render.documents.both import both


def finding_blocks(findings: Any, show_all: bool) -> Iterator[Block]:
    return both((), ("findings", "finding_lines", findings, show_all, ...))
