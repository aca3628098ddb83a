"""What an inference rule may yield besides a bare item."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from grammar import Rule

TraceText: TypeAlias = str | Callable[[], str]
"""A function is called only if a trace needs the text."""


class Derived(NamedTuple):
    """A conclusion, with the rule of the grammar that builds it, or with a note for the trace."""

    item: Any
    rule: Rule | None = None
    note: TraceText = ""


class Remark(NamedTuple):
    """Stands in the place of a conclusion, and says why there is none."""

    text: TraceText
    is_clash: bool = False
