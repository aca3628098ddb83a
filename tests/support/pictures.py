"""Reads the text of drawings, through the programs that show them."""

import subprocess
from functools import cache
from pathlib import Path
from tempfile import mkdtemp
from xml.etree import ElementTree

import pytest

from tests.support.programs import program


def svg_texts(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return ["".join(text.itertext()) for text in texts]


def compiled(latex, folder, *, from_scratch=False):
    """Unless `from_scratch`, the packages are loaded once for all documents that begin alike."""
    if missing := _missing_package():
        pytest.skip(f"LaTeX lacks {missing}")
    options = []
    if not from_scratch:
        end = latex.index("\n", latex.rindex("\n\\usepackage") + 1)
        options, latex = [f"-fmt={_format_of(latex[:end], folder.parent)}"], latex[end:]
    _pdflatex(latex, folder, *options)
    return subprocess.check_output([program("pdftotext"), "x.pdf", "-"], cwd=folder, text=True)


@cache
def _missing_package():
    kpsewhich = program("kpsewhich")
    for needed in ("forest.sty", "standalone.cls", "lmodern.sty"):
        if subprocess.run([kpsewhich, needed], capture_output=True).returncode:
            return needed
    return None


@cache
def _format_of(preamble, parent):
    """A file with the state of TeX after `preamble`, in a new folder below `parent`."""
    folder = Path(mkdtemp(dir=parent))
    _pdflatex(preamble + "\n\\dump", folder, "-ini", "&pdflatex")
    return folder / "x"


def _pdflatex(latex, folder, *options):
    (folder / "x.tex").write_text(latex, encoding="utf-8")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", *options, "x.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]


def laid_out(dot):
    run = subprocess.run([program("dot"), "-Tsvg"], input=dot, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    return svg_texts(run.stdout)
