"""Documents for repairs."""

from collections.abc import Iterator
from typing import Any

from earley.render.documents.blocks import Block
from earley.render.documents.both import both


def repair_blocks(report: Any, only_hints: bool = False) -> Iterator[Block]:
    return both(("repair_blocks", report), ("repairs", "report_lines", report, ..., only_hints))


def diff_blocks(repair: Any) -> Iterator[Block]:
    return both(("diff_blocks", repair), ("repairs", "repair_lines", repair, ...))


def comparison_blocks(comparison: Any) -> Iterator[Block]:
    return both((), ("repairs", "comparison_lines", comparison, ...))


def overview_blocks(comparisons: Any, first: str = "") -> Iterator[Block]:
    return both(("comparison_blocks", comparisons, first), ())
