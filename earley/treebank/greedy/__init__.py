"""A learnt controller for the transition systems.

At each step of the `parser`, a policy says which actions are legal, and one of the `classifiers`
chooses among them. `fitting` trains the classifiers.
"""
