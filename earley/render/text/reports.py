"""Old names."""

from typing import Any

from earley.render.documents.readings import parse_blocks
from earley.render.documents.suites import suite_blocks
from earley.render.formats import terminal


def parse_lines(report: Any, width: int | None) -> Any:
    return terminal.lines(parse_blocks(report), width)


def suite_lines(report: Any, width: int | None) -> Any:
    return terminal.lines(suite_blocks(report), width)
