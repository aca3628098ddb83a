"""Explains why a sentence is rejected or ambiguous. It parses again, so parsing stays fast.

`diagnoser` decides what to look for, and returns the classes of `data`. `clashes` finds features
that do not unify. `dead_ends` finds where parsing stops if features are not the cause. `forks`
finds where readings differ.
"""
