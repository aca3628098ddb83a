"""What the reader returns. To import it does not import lark."""

from collections.abc import Sequence
from typing import NamedTuple

from fstruct.notation.declarations import Declarations
from fstruct.values.graph import Graph
from grammar.files.source import Source
from grammar.rule import Rule


class Contents(NamedTuple):
    """The rules and settings that were read from a grammar file."""

    rules: Sequence[Rule]
    start: Graph
    start_source: Source | None
    declarations: Declarations
    texts: dict[str, str]
    has_features: bool
    lexicon: str | None
    shown: frozenset[str] | None
    spliced: frozenset[str] = frozenset()
