"""Each proposer suggests one family of edits, with a cost and a reason. None is confirmed here.

`features` tests the `feature_options` of each suspect rule, and gives `feature_reasons`.
`symbols` changes daughters, names and words, and `terms` meanings. `new_entries` and `new_rules`
add what is missing.

A cost is roughly minus the logarithm of how often authors make that mistake. The benchmark of
repairs shows the effect of changing one.
"""
