"""On import, reports a user's own module that hides our package `fstruct` or `grammar`."""

import os
import sys
from importlib.util import find_spec


def _check(package: str) -> None:
    """Raise `ImportError` if another module hides `package`. That module is not run."""
    found = find_spec(package)
    origin = found.origin if found else None
    if origin is None or _is_ours(origin):
        return
    place = os.path.dirname(origin) if os.path.basename(origin) == "__init__.py" else origin
    message = (
        f"{place} hides the package `{package}` that comes with earley. "
        f"Rename it, say to my_{os.path.basename(place)}; in a notebook, restart the kernel."
    )
    if sys.argv[:1] == ["-m"]:  # `python -m earley` is a command, and shows no traceback
        print(message, file=sys.stderr)
        sys.exit(2)
    raise ImportError(message, name=package)


def _is_ours(origin: str) -> bool:
    """Return whether the file `origin` is the `__init__.py` of a package beside `earley`."""
    home = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
    return os.path.dirname(os.path.dirname(os.path.realpath(origin))) == home and origin.endswith(
        "__init__.py"
    )


_check("fstruct")
_check("grammar")
