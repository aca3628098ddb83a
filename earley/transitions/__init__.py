"""Parsing with a stack: a transition `system` has the actions, and a controller chooses among them.

The systems are `top_down`, `shift_reduce` and `left_corner`. The `controllers` backtrack, choose
greedily, or replay the actions that build a given tree.
"""

from earley.transitions.controllers import replay, unparse
from earley.transitions.system import Action

__all__ = ["Action", "replay", "unparse"]
