"""What an inference rule may yield besides a bare item."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from grammar import Rule

TraceText: TypeAlias = str | Callable[[], str]
"""Text for a trace, or a function that returns it and is called only if it is needed."""


class Derived(NamedTuple):
    """A conclusion, with the rule of the grammar that builds it, or with a note for the trace."""

    item: Any
    rule: Rule | None = None
    note: TraceText = ""


class Remark(NamedTuple):
    """A note for the trace that says why an inference rule has drawn no conclusion."""

    text: TraceText
    is_clash: bool = False
