"""Explains a rejection by features that do not unify.

`search` finds the analyses with the fewest clashes. It tries only the spans in `backbone_spans`,
and unifies with `relaxed_tables`. `replay` finds the entry or rule that each clashing value came
from. `other_words` suggests words that would fit, and `ranking` puts the most helpful explanation
first.
"""
