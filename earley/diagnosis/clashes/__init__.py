"""Explains a rejection by features that do not unify.

The backbone, which is the grammar without its features, is parsed first. If that fails, features
are not the cause. Otherwise `search` finds the analyses with the fewest clashes. It tries only the
spans in `BackboneSpans`, and unifies with `RelaxedTables`:

- Each atom has a node of its own there. When two values clash, both are withdrawn from every place
  that shares them, so one mistake costs one clash.
- Features that can never clash, as `SEM` usually is, are left out.
- The quick check gives a lower bound on the clashes before any unification.

`explanations` finds the entry or rule that each clashing value came from, suggests words that would
fit, and puts the most helpful explanation first.
"""
