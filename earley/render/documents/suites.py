"""Documents for a suite."""

from collections.abc import Iterator
from typing import Any

from earley.render.documents.blocks import Block
from earley.render.documents.both import both


def suite_blocks(report: Any) -> Iterator[Block]:
    return both(("suite_blocks", report), ("reports", "suite_lines", report, ...))


def coverage_blocks(rules: Any, unused: Any) -> Iterator[Block]:
    return both((), ("reports", "coverage_lines", rules, unused, ...))
