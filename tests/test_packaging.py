import os
import subprocess
import sys

import pytest

from tests.support.files import ROOT


def python(*arguments):
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    return subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("file", ["grammar.py", "grammar/__init__.py", "fstruct.py"])
def test_a_module_that_hides_ours_is_named_and_not_run(write, file):
    write(file, "print('this has run')")
    imported, command = python("-c", "import earley"), python("-m", "earley", "grammars")
    assert f"{file.partition('/')[0]} hides the package" in imported.stderr.splitlines()[-1]
    assert (command.returncode, len(command.stderr.splitlines())) == (2, 1)
    assert imported.stdout == command.stdout == ""


def test_folders_of_grammars_hide_nothing(write):
    write("grammar/mine.fcfg", "S -> 'a'")
    write("grammars/mine.fcfg", "S -> 'a'")
    assert python("-m", "earley", "parse", "imperative", "schlaf").returncode == 0
