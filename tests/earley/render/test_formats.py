import re
from html.parser import HTMLParser
from importlib import import_module

import pytest

from earley import Parser, draw, run_suite
from earley.render.formats import FORMATS
from earley.render.formats.drawing.boxes import CELL, width_of
from fstruct import FStruct
from grammar import Grammar
from tests.support.awkward import WORDS, awkward_things
from tests.support.files import parser_for
from tests.support.pictures import compiled, laid_out, svg_texts

IMPERATIVE = Parser(Grammar.load("imperative"))
SHARING = FStruct.from_string("[A=(1)[NUM=sg], B->(1)]")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text.append(data)


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_has_the_same_functions(name):
    module = import_module(f"earley.render.formats.{name}")
    assert all(callable(getattr(module, function)) for function in ("matrix", "tree", "document"))


def test_a_shared_value_stands_once_and_its_tag_twice():
    assert svg_texts(draw(SHARING, "svg")) == ["A", "1", "NUM", "sg", "B", "1"]


@pytest.mark.parametrize(
    ("thing", "expected"),
    [
        (SHARING, "NUM"),
        (IMPERATIVE.grammar, "schlaft"),
        (IMPERATIVE.parse("schlaf"), "1 reading"),
        (next(iter(IMPERATIVE.parse("schlaf"))), "ε"),
        (IMPERATIVE.parse("der Hund schlafen").why(), "✗ AGR.NUM"),
        (IMPERATIVE.trace("der Hund schläft"), "Hund"),
        (run_suite(IMPERATIVE.grammar, ["schlaf", "*schlaft"]), "1 passed, 1 failed"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_things_draw_themselves_in_a_notebook_without_a_script(thing, expected):
    page = Page(thing._repr_html_())
    assert expected in page.text
    assert "script" not in page.tags


def test_awkward_words_stay_text_in_svg_and_html():
    result, *_ = things = awkward_things()
    assert set(WORDS) <= set(svg_texts(draw(result, "svg")))
    assert set(WORDS) <= set(Page(draw(result, "html")).text)
    for thing in things:
        assert any("<script>" in text for text in svg_texts(draw(thing, "svg")))
        assert Page(draw(thing, "html")).tags.count("script") == 1
        assert "script" not in Page(thing._repr_html_()).tags
        assert not any("\x1b" in draw(thing, name) for name in FORMATS)
    assert "script" not in Page(parser_for("S -> '<script>'").grammar._repr_html_()).tags


def test_awkward_words_stay_text_in_graphviz():
    result, *others = awkward_things()
    assert set(WORDS) <= set(laid_out(draw(result, "dot")))
    for thing in others:
        assert any("<script>" in text for text in laid_out(draw(thing, "dot")))


@pytest.mark.parametrize("code", [0xFFFE, 0xFFFF])
def test_a_character_that_xml_cannot_hold_is_escaped(code):
    word = f"a{chr(code)}b"
    result = parser_for(f"S -> '{word}'").parse([word])
    assert f"a\\u{code:x}b" in svg_texts(draw(result, "svg"))
    assert f"a\\u{code:x}b" in laid_out(draw(result, "dot"))


@pytest.mark.parametrize("index", range(4))
def test_awkward_words_stay_text_in_latex(index, tmp_path):
    text = compiled(draw(awkward_things()[index], "latex"), tmp_path)
    assert "<script>" in text
    assert index == 1 or ("[bold]" in text and "\\N\\input{x}" in text)


def test_a_latex_tree_has_its_matrices(tmp_path):
    latex = draw(IMPERATIVE.parse("Der Hund schläft."), "latex")
    assert r"\begin{forest}" in latex
    text = compiled(latex, tmp_path, from_scratch=True)
    assert {"schläft", "MOOD", "masc"} <= set(text.split())


def test_wide_and_combining_characters_are_measured_as_they_show():
    assert width_of("漢字") == 4 * CELL
    assert width_of("q\u0303") == CELL


@pytest.mark.parametrize("name", FORMATS)
def test_a_deep_tree_can_be_drawn(name):
    result = parser_for("S -> 'la' S | 'end'").parse(["la"] * 1200 + ["end"])
    drawn = re.sub(r' title="[^"]*"', "", draw(next(iter(result)), name))
    assert len(re.findall(r"\bla\b", drawn)) == 1200


def test_draw_names_the_formats_that_there_are():
    with pytest.raises(ValueError, match="svg, html, latex, dot"):
        draw(SHARING, "png")
