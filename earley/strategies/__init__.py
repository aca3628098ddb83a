"""Gives each parsing mechanism the same interface, `base.Strategy`.

The `registry` has the names that `Parser(strategy=…)` and `--strategy` take.
"""
