"""The error for a strategy that cannot do what is asked of it."""

from fstruct import EarleyError


class StrategyError(EarleyError, ValueError):
    """A strategy would never end on this grammar, or does not take this option or action."""
