"""Transition systems in which a table chooses the action: `ll` and `lr`.

The table knows only the backbone. So a node on the stack is one node of the backbone's tree, with
all the phrases that the features allow there.

The search has a choice only where the input itself can be read as different words.
"""
