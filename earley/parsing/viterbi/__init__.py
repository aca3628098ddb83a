"""The most probable derivation under a grammar without features, found without a forest.

A treebank grammar has thousands of long rules, and nearly every category fits nearly every span. A
forest records each way to build each item, which is millions of links for one sentence. Viterbi's
algorithm keeps only the least cost of each item. Nothing is pruned by cost, so the result is exact.

`automaton` merges the rules where they begin or end alike. `table` fills in the least costs from
left to right; with `cost_rows`, it does so for all start positions of an item at once. `way_back`
reads the derivation off the table. `search` joins these, and says when a forest is needed instead.
`result` puts off building the forest until it is asked for more than the best tree.
"""
