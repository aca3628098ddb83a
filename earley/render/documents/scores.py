"""The document for scores."""

from collections.abc import Iterator
from typing import Any

from earley.render.documents.blocks import Block
from earley.render.documents.both import both


def score_blocks(evaluation: Any) -> Iterator[Block]:
    return both((), ("scores", "score_lines", evaluation))
