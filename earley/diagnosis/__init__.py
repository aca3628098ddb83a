"""Explains why a sentence is rejected, ambiguous, or accepted although it is wrong.

It parses again, so an ordinary parse records nothing for it. `data` has the answers.
`diagnoser` has the questions. `feature_diagnoser` and `typed` decide what to look for:

    corrections   similar sentences that parse
    clashes       features that do not unify
    causes        one ranking over both, so that the simplest cause comes first
    forks         where the readings of an ambiguous sentence differ
    unchecked     values that would have ruled a wrong sentence out, found by `value_flow`
    meanings      free variables and gaps in a meaning

Each search takes a share of `max_search_steps`. When that is used up, the diagnosis
has what was found so far.
"""

from fstruct import LimitError
from fstruct.limits import Budget


def search_budget(steps: float) -> Budget:
    """Return a budget of `steps`, which is some share of the limit `max_search_steps`."""
    reason = "the search has used up its budget"
    return Budget(int(steps), lambda: LimitError("max_search_steps", reason))
