"""Imports PyDelphin, which is the extra `delphin`."""

import importlib
import warnings
from contextlib import ExitStack
from importlib.util import find_spec
from typing import Any

from fstruct import EarleyError


class MissingDelphinError(EarleyError, ImportError):
    pass


def delphin(module: str, purpose: str) -> Any:
    """Return a module of PyDelphin. Without it, the error says for what `purpose` it is needed."""
    try:
        with warnings.catch_warnings(action="ignore"), ExitStack() as afterwards:
            # `delphin.repp` switches the package regex to a syntax in which NLTK fails to load.
            if module == "repp" and find_spec("regex"):
                regex = importlib.import_module("regex")
                afterwards.callback(setattr, regex, "DEFAULT_VERSION", regex.DEFAULT_VERSION)
            return importlib.import_module(f"delphin.{module}")
    except ImportError:
        raise MissingDelphinError(
            f"{purpose} needs PyDelphin; in the folder of earley, run: "
            'python -m pip install ".[delphin]"'
        ) from None
