"""Writes labels and words for the labelled brackets of a tree."""

from functools import lru_cache

from fstruct.errors import visible


def opening(label: str) -> str:
    """Return the start of a node. A label with features keeps its own brackets."""
    return "(" + (label if "[" in label else without_brackets(label))


@lru_cache(maxsize=1024)
def without_brackets(text: str) -> str:
    """Write brackets as the Penn Treebank does, so that other tools can read the tree."""
    return visible(text).replace("(", "-LRB-").replace(")", "-RRB-")
