"""Parsing with a stack: a transition `system` has the actions, and a controller chooses among them.

The systems are `top_down`, `shift_reduce` and `left_corner`. The `controllers` backtrack, choose
greedily, or replay the actions that build a given tree. A controller that is learnt from a
treebank is in `earley.treebank`. In `deterministic` a table chooses. `glr` follows all stacks at
once, so it needs no controller.

All of them move through a rule only by `DottedRule.advance`, which unifies, so none needs a second
version for features. Their local trees go to the same packed forest as those of the tuned parser.
"""

from earley.transitions.controllers import replay, unparse
from earley.transitions.system import Action

__all__ = ["Action", "replay", "unparse"]
