"""The rules of the layout that import-linter cannot check."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

import pytest

from tests.support.files import ROOT

PACKAGES = ["fstruct", "grammar", "earley"]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in PACKAGES
    for path in (ROOT / package).rglob("*.py")
}


@pytest.fixture(scope="module")
def trees():
    return {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in FILES.items()}


def imports(tree):
    """Also those inside functions, those for types only, and those made from a string."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in FILES else node.module
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and "." in node.value:
            yield node.value
            if node.value.endswith("."):  # the beginning of an f-string
                yield from (name for name in FILES if name.startswith(node.value))


def test_no_modules_import_each_other_in_a_circle(trees):
    graph = {name: (FILES.keys() & imports(tree)) - {name} for name, tree in trees.items()}
    assert "earley.apps.cli.commands.parse" in graph["earley.apps.cli.main"]
    assert set(TopologicalSorter(graph).static_order()) == FILES.keys()


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_has_at_most_ten_modules_at_its_top(package):
    assert len(list((ROOT / package).glob("*.py"))) <= 10


def test_earley_has_at_most_ten_folders():
    assert len(list((ROOT / "earley").glob("*/__init__.py"))) <= 10


def test_each_folder_of_tests_has_a_folder_of_source():
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    assert [folder for folder in folders if not (ROOT / folder).is_dir()] == []


def test_no_two_classes_share_a_name(trees):
    classes = (node for tree in trees.values() for node in tree.body)
    names = Counter(node.name for node in classes if isinstance(node, ast.ClassDef))
    assert [name for name, times in names.items() if times > 1 and name[0] != "_"] == []
