"""Type hierarchies, and the unification of typed graphs. `fstruct.values.types` defines a type.

`order` finds greatest lower bounds, and `hierarchy` builds each type's constraint with `unifier`.
`filling` writes out what a graph leaves unwritten. `tracing` and `origins` find the two
definitions behind a clash.
"""
