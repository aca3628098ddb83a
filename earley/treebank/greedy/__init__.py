"""A learnt controller for the transition systems.

At each step of the `parser`, the `policies` say which actions are legal, and one of the
`classifiers` chooses among them by its `observations`. `fitting` trains the classifiers.
"""
