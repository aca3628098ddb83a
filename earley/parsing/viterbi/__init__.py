"""The most probable derivation under a grammar without features, found without a forest.

A treebank grammar has thousands of long rules, and nearly every category fits nearly every span. A
forest records each way to build each item, which is millions of links for one sentence. Viterbi's
algorithm keeps only the least cost of each item. Nothing is pruned by cost, so the result is exact.

`table` merges the rules where they begin or end alike: 3,505 treebank rules have 1,440 states. It
fills in the least costs from left to right, with prediction and one word of lookahead. It does so
for all start positions of an item at once, so the third loop of this cubic algorithm runs inside
Python's arithmetic. `search` reads the derivation off the table.
"""
