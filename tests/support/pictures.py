"""Reads the text of drawings, through the programs that show them."""

import subprocess
from xml.etree import ElementTree

import pytest

from tests.support.programs import program


def svg_texts(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return ["".join(text.itertext()) for text in texts]


def compiled(latex, folder):
    kpsewhich = program("kpsewhich")
    for needed in ("forest.sty", "standalone.cls", "lmodern.sty"):
        if subprocess.run([kpsewhich, needed], capture_output=True).returncode:
            pytest.skip(f"LaTeX lacks {needed}")
    (folder / "x.tex").write_text(latex, encoding="utf-8")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "x.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
    return subprocess.check_output([program("pdftotext"), "x.pdf", "-"], cwd=folder, text=True)


def laid_out(dot):
    run = subprocess.run([program("dot"), "-Tsvg"], input=dot, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    return svg_texts(run.stdout)
