"""Why a sentence was rejected, or is ambiguous. None of this touches the parser's hot loop.

`diagnoser` decides what to look for, and returns the `data`. The `search` finds the analyses with
the fewest clashes, and `clashes` traces their values. `repairs` suggests other words, and `ranking`
chooses. `dead_ends` serves where features are not the cause, and `forks` shows where readings part.
"""
