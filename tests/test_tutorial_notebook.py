import os

import pytest

from tests.support.files import ROOT


def test_the_notebook_tells_its_story(tmp_path, monkeypatch):
    nbformat, nbclient = pytest.importorskip("nbformat"), pytest.importorskip("nbclient")
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path))
    shown = {
        cell.source.splitlines()[-1]: output.data.get("text/html", output.data["text/plain"])
        for cell in notebook.cells
        for output in cell.get("outputs", ())
    }
    assert "4 passed, 5 failed" in shown["run_suite(naive, suite)"]
    assert shown["result.count"] == "0"
    assert "✗ MOOD" in shown["result.why()"]
    assert "9 passed" in shown["run_suite(third, suite)"]
