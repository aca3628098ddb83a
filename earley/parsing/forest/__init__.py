"""The packed forest, which the tuned parser, the schemata and the transition systems all build.

`nodes` defines it, and `building` makes one from local trees. `counting` counts its readings
without building them; with `lists` and `rival_rules`, it decides when two rules give the same.

`resolution.trees_in` yields the trees. Usually they come from `sharing`, where the next tree keeps
every subtree that did not change. With probabilities, cycles or repeated daughters, their order or
shape does not follow from the subtrees alone. Then each comes from a derivation of `enumeration`.
"""
