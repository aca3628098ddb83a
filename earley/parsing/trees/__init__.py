"""`Tree`: one reading of a sentence.

`nodes` has the tree, and `values` the features of its nodes. `brackets` writes it on one line.
`small` and `copies` have the two kinds of node that let the trees of a sentence share their parts.
"""

from earley.parsing.trees.nodes import Application, Drawing, Tree

__all__ = ["Application", "Drawing", "Tree"]
