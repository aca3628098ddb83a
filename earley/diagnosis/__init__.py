"""Why a sentence was rejected, or is ambiguous. It parses again, so parsing itself stays fast.

`diagnoser` decides what to look for, and returns the `data`. `clashes` finds features that do not
unify. `dead_ends` serves where features are not the cause, and `forks` shows where readings part.
"""
