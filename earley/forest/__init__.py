"""The packed forest, which all three mechanisms leave behind.

`counting` its `nodes` gives the number of `readings`. `enumeration` or, with probabilities,
`ranking` takes out one derivation after another, and `resolution` makes a tree of each.
"""
