"""Keeps the probability of each sentence through the transforms.

1. `meaning` gives each rule the probability that the parser uses for it.
2. Each transform works with weights, which may be above 1. A new rule gets the sum over all the
   ways in which the old rules build it. Cycles make such sums endless; `equations` solves them.
3. `weights.rescaled` moves weight between a category and the rules that use it, so that its rules
   sum to 1 again. That changes the weight of no sentence.
4. `sums` removes weights above 1, rounds the numbers for print, and reports sums that are not 1.
"""
