"""Type hierarchies, and the unification of typed graphs. `fstruct.values.types` defines a type.

A typed graph is a `Graph` whose kinds are `Type`s, and a type knows its hierarchy. `order` finds
greatest lower bounds. `hierarchy` builds the graph of each type. Bounds and
constraints are made when they are first needed, which saves most of the time of loading.

`unifier` is the quasi-destructive unifier with an inner loop of its own, so untyped grammars pay
nothing for types. Its results leave out what the types imply, which is most nodes; `filled` writes
that out. `tracing` goes on after a clash, and finds the two definitions behind it.
"""
