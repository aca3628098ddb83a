"""Explains why a sentence is rejected, ambiguous, or accepted although it is wrong.

It parses again, so an ordinary parse records nothing for it. `diagnoser` has the questions, and
`data` the answers. `feature_diagnoser` and `typed` decide what to look for:

    corrections   similar sentences that parse
    clashes       features that do not unify
    causes        one ranking over both, so that the simplest cause comes first
    dead_ends     where parsing stops, if features are not the cause
    forks         where the readings of an ambiguous sentence differ
    unchecked     values that would have ruled a wrong sentence out, found by `value_flow`
    meanings      free variables and gaps in a meaning

Each search takes a share of `max_search_steps` (see `steps`). When that is used up, the diagnosis
has what was found so far.
"""
