"""Another name for `grammar.analysis.habits`."""

from grammar.analysis.habits import Neighbour, WordForms, atom_values

__all__ = ["Neighbour", "WordForms", "atom_values"]
