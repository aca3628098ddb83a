"""Gives each parsing mechanism the same interface, `registry.Strategy`.

The `registry` also has the names that `Parser(strategy=…)` and `--strategy` take.
"""
