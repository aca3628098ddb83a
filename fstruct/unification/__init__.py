"""Unification and subsumption of graphs. There are three unifiers; read them in this order.

`nondestructive`     The textbook's: it merges copies of both inputs, and finds every clash.
                     `explain` uses it, and the tests compare the other two with it.
`quasi_destructive`  The fast one, which copies only after a success. The untyped parsers call its
                     `unify_at`, which unifies, checks for a cycle, and copies. Code that builds a
                     graph in several steps, as the reader and most transforms do, uses `Unifier`.
`relaxed`            The fast one, but it withdraws two values that clash, goes on, and remembers
                     where each value came from. `why` and `repair` use it.

All three intersect sets of atoms by `common_atoms`, and compare terms, sequences and sets with
variables last (`open_formulas`). `fstruct.types` has the fast unifier for typed graphs.
"""
