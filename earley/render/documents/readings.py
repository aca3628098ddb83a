"""Documents for a sentence."""

from collections.abc import Iterator
from typing import Any

from earley.render.documents.blocks import Block
from earley.render.documents.both import both


def parse_blocks(report: Any) -> Iterator[Block]:
    return both(("parse_blocks", report), ("reports", "parse_lines", report, ...))


def why_blocks(report: Any, judges_star: bool = False) -> Iterator[Block]:
    return both(("why_blocks", report, judges_star), ("reports", "why_lines", report, ...))
