"""Outside programs that some tests need."""

import shutil

import pytest


def program(*names):
    """The path of the first that is installed. Skips the test where none is."""
    found = next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip(f"{names[0]} is not installed")
