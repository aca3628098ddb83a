"""Another name for `grammar.tables.lookahead_automaton`."""

from grammar.tables.lookahead_automaton import StackSet, StackSets

__all__ = ["StackSet", "StackSets"]
