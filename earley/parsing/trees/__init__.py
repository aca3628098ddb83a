"""`Tree`: one reading of a sentence.

A tree's shape (`nodes`) and its features (`values`) are kept apart. Trees can share a shape, but a
node's features depend on the tree that it is in. Three things make further trees cheap:

- A shared subtree of up to 100 nodes keeps its text, words and nodes (`SmallTree`).
- A tree with features gets nodes of its own only when `children` is first read (`TreeCopy`).
- Features are resolved when they are read, and each step is remembered for the sentence
  (`lazy_values`). A category with more than 100 values is read from the whole derivation instead.

What is remembered has a fixed bound, so memory does not grow with the number of trees taken.
"""

from earley.parsing.trees.nodes import Application, Drawing, Tree

__all__ = ["Application", "Drawing", "Tree"]
