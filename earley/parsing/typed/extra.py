"""Imports PyDelphin, which is the extra `delphin`."""

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

from fstruct import EarleyError


class MissingDelphinError(EarleyError, ImportError):
    pass


def delphin(module: str, purpose: str) -> Any:
    """Return a module of PyDelphin. Without it, the error says for what `purpose` it is needed."""
    try:
        with warnings.catch_warnings(action="ignore"), _same_regex_syntax(module):
            return importlib.import_module(f"delphin.{module}")
    except ImportError:
        raise MissingDelphinError(
            f"{purpose} needs PyDelphin; in the folder of earley, run: "
            'python -m pip install ".[delphin]"'
        ) from None


@contextmanager
def _same_regex_syntax(module: str) -> Iterator[None]:
    """`delphin.repp` switches the package regex to another syntax, in which NLTK fails to load."""
    if module != "repp" or not find_spec("regex"):
        yield
        return
    regex: Any = importlib.import_module("regex")
    version = regex.DEFAULT_VERSION
    try:
        yield
    finally:
        regex.DEFAULT_VERSION = version
