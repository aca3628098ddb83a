"""Unification and subsumption of graphs.

Read `nondestructive` first: it is the textbook's algorithm. `quasi_destructive` is the fast one
that the parsers use. `relaxed` goes on after a clash, for explanations.
"""
