"""Each proposer suggests one family of edits, with a cost and a reason. None is confirmed here.

`features` tests the `feature_options` of each suspect rule. `symbols` changes names, words and the
order of daughters, and deletes rules. `daughters` adds, drops or replaces one, in a rule or in a
copy of it, and `gaps` makes gapped copies. `terms` changes meanings. `new_entries` and `new_rules`
add what is missing; `shapes` says how likely such a rule is. `learnt_features` brings one feature
into many lines.

A proposer is a function that takes a `Version` and yields `Proposal`s, in any order. To add one:

1. Find the rules to edit through `version.failures`, `suspects`, `readings` or `near_misses`.
2. Make the changes with `version.text`, or with `ways_to_write` for a `FeatureEdit`.
3. Put its costs into `costs.py`, and the function into the table of proposers in `search.py`.

Work on a proposal that would cost `version.bound` or more may be skipped.
A long loop spends from `version.budget`; trials do so by themselves. When the proposer's share is
used up, `LimitError` ends it, and the search goes on with what it has yielded.
"""
