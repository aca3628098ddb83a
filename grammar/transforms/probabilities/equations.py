"""Another name for `grammar.analysis.equations`."""

from grammar.analysis.equations import least_solution

__all__ = ["least_solution"]
