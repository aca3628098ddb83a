"""The packed forest, which the tuned parser, the schemata and the transition systems all build.

`nodes` defines it, and `building` makes one from local trees. `counting` counts its readings;
`readings` and `rival_rules` decide when two rules give the same reading. `enumeration` or, with
probabilities, `ranking` yields one derivation after another, and `resolution` makes a tree of each.
"""
