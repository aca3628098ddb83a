"""`stored/api.txt` has what programs rely on. Lines may be added to it, but none may change."""

import inspect
import pkgutil
import re
from importlib import import_module

import pytest

from earley.apps.cli.main import earley as command_line
from tests.support.files import ROOT

PACKAGES = ["fstruct", "grammar", "earley"]
PACKAGES += [f"earley.{name}" for name in ("deduction", "nltk", "transitions", "treebank")]
LINES = (ROOT / "tests" / "stored" / "api.txt").read_text(encoding="utf-8").splitlines()
NAMES = {line.partition("(")[0]: line for line in LINES if not line.startswith("$")}


def parameters(function):
    """With their kinds, and with = where there is a default."""
    given = inspect.signature(function).parameters.values()
    bare = [
        each.replace(
            annotation=each.empty, default=each.empty if each.default is each.empty else ...
        )
        for each in given
        if each.name != "self"
    ]
    return str(inspect.Signature(bare)).replace("=Ellipsis", "=")


def still_takes(signature, stored):
    """Return whether `signature` is the `stored` one, with at most further optional parameters."""
    added = signature[len(stored) - 1 : -1].split(", ")
    is_optional = all(each in ("", "*") or each.endswith("=") for each in added)
    return signature.startswith(stored[:-1]) and added[0] == "" and is_optional


def flags():
    for name in command_line.list_commands(None):
        options = command_line.get_command(None, name).params
        yield name, {flag for option in options for flag in option.opts if flag[0] == "-"}


@pytest.mark.parametrize("package", PACKAGES)
def test_each_package_exports_the_stored_names_and_the_docs_have_them(package):
    pytest.importorskip(package)
    stored = {name.rpartition(".")[2] for name in NAMES if name.rpartition(".")[0] == package}
    assert set(import_module(package).__all__) == stored
    documented = set(re.findall(r"\w+", (ROOT / "docs" / "api.md").read_text(encoding="utf-8")))
    assert stored <= documented


def test_each_stored_name_exists_with_its_parameters():
    pytest.importorskip("nltk")
    for line in (line for line in LINES if not line.startswith("$")):
        name = line.partition("(")[0]
        path, _, member = name.rpartition(".")
        owner = pkgutil.resolve_name(path)
        if "(" in line:
            assert still_takes(name + parameters(getattr(owner, member)), line), line
        elif not hasattr(owner, member):
            sources = (inspect.getsource(kind) for kind in owner.__mro__ if "." in kind.__module__)
            assert re.search(rf"self\.{member}\b|^    {member}:", "".join(sources), re.M), name


def test_each_command_has_the_stored_flags():
    stored = {}
    for _, name, *some in (line.split() for line in LINES if line.startswith("$")):
        stored.setdefault(name, set()).update(some)
    assert dict(flags()) == stored
