"""The budget of a search."""

from fstruct import LimitError
from fstruct.limits import Budget


def search_budget(steps: float) -> Budget:
    """Return a budget of `steps`, which is some share of the limit `max_search_steps`."""
    reason = "the search has used up its budget"
    return Budget(int(steps), lambda: LimitError("max_search_steps", reason))
