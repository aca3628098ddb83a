"""Every command, snippet and grammar in the README and the docs runs."""

import re
import shlex

import pytest

from grammar import Grammar
from scripts.pictures import FOLDER, pictures
from tests.support.files import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(
        r'^```(\w*)(?: title="(.*?)")?\n(.*?)^```', page.read_text(encoding="utf-8"), re.M | re.S
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, earley, write, capsys, monkeypatch):
    """A block without a language, right after commands, is what they print. One with a title
    is a file."""
    monkeypatch.setenv("COLUMNS", "88")
    names, printed = {"__name__": "__main__"}, None
    for language, file, text in blocks(page):
        if not language and printed is not None:
            assert printed.rstrip() == text.rstrip()
        printed = None
        if file:
            write(file, text)
        elif language == "python":
            exec(text, names)
            capsys.readouterr()
        elif language == "fcfg":
            assert Grammar.from_string(text).rules
        elif language == "sh":
            commands = re.findall(r"(?:^|&& )earley (.*)", text, re.M)
            others = re.findall(r"^(?!earley |python -m pip install ).+", text, re.M)
            assert others == [], "a command that no test runs"
            answers = [earley(*shlex.split(command, comments=True)) for command in commands]
            assert [answer.err for answer in answers if answer.status > 1] == []
            printed = "".join(answer.out for answer in answers) if answers else None


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_page_and_a_heading(page):
    for file, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                title.lower().replace(" ", "-").replace("'", "") for title in headings
            ]


def test_the_pictures_are_what_the_product_draws():
    """`python scripts/pictures.py` makes them anew."""
    for name, picture in pictures().items():
        assert (FOLDER / name).read_text(encoding="utf-8") == picture
