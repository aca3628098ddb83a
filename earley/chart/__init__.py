"""The parser: Earley's algorithm with unification, tuned for speed.

`recognizer` is the algorithm. It works on the interned objects of `tables`, which cut rules into
`steps`, rule pairs out by `quick_check`, and select rules by `prediction`.
"""
