"""The packed forest, which the tuned parser, the schemata and the transition systems all build.

`nodes` defines it, and `building` makes one from local trees. `counting` counts its readings;
`readings` and `rival_rules` decide when two rules give the same reading.

`unpacking` yields the trees. It takes them from `sharing`, or else builds each from a derivation of
`enumeration` or, with probabilities, of `ranking`. `resolution` gives a tree its features: when
they are read (`lazy_values`, by `local_steps`), or all at once (`whole_trees`).
"""
