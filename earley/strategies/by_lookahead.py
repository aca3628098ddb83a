from earley.strategies.by_table import LLStarStrategy

__all__ = ["LLStarStrategy"]
