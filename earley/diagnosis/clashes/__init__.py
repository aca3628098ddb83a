"""Explains a rejection by features that do not unify.

The `search` finds the analyses with the fewest clashes, within the `backbone_spans` and on
`relaxed_tables`. `replay` finds where each clashing value began. `other_words` suggests words that
would fit, and `ranking` puts the most helpful explanation first.
"""
