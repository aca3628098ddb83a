"""The pages, in headless Chromium."""

import itertools

import pytest

from earley import Parser, draw
from grammar import Grammar
from tests.support.awkward import WORDS, awkward_things
from tests.support.files import parser_for
from tests.support.programs import program

BOXES = """parts => parts.map(part => part.getBoundingClientRect())
    .map(box => [box.left, box.top, box.right, box.bottom])"""


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a drawing. The test fails if the page logs anything, or asks for another file."""
    page, complaints, requests = browser.new_page(), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(thing, form="html"):
        file = tmp_path / f"page.{form}"
        file.write_text(draw(thing, form), encoding="utf-8")
        page.goto(file.as_uri())
        return page

    yield open_page
    page.close()
    assert complaints == []
    assert all(url.startswith(tmp_path.as_uri() + "/page.") for url in requests)


def parser(name, **options):
    return Parser(Grammar.load(name), **options)


def shown(page, selector):
    return page.locator(f"{selector} >> visible=true").all_text_contents()


def test_keys_and_buttons_page_through_the_readings(visit):
    page = visit(parser_for("S -> S S | 'a'").parse("a a a"))
    assert shown(page, "figcaption") == ["Reading 1"]
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    assert shown(page, "figcaption") == ["Reading 2"]
    page.get_by_label("Previous").click()
    assert shown(page, "figcaption") == ["Reading 1"]


def test_a_click_folds_a_node_and_another_unfolds_it(visit):
    page = visit(parser("imperative").parse("der Hund schläft"))
    subject = page.locator(".name", has_text="NP")
    subject.click()
    assert shown(page, ".word") == ["schläft"]
    subject.click()
    assert shown(page, ".word") == ["der", "Hund", "schläft"]


def test_pointing_at_a_value_lights_the_places_that_share_it_and_no_equal_ones(visit):
    page = visit(parser("imperative").parse("das Kind liest das Buch"))
    page.get_by_text("ind", exact=True).first.hover()
    assert shown(page, ".lit") == ["ind"] * 4  # S, subject, VP and V, but not the object
    page.locator(".title").hover()
    assert shown(page, ".lit") == []


def test_a_rejection_marks_the_paths_from_both_words(visit):
    page = visit(parser("imperative").parse("das Kind lesen das Buch").why())
    assert shown(page, ".node.on-path > .label > .word") == ["Kind", "lesen"]


def test_the_chart_grows_step_by_step_as_arcs(visit):
    page = visit(parser("chomsky", strategy="cky").trace("Chomsky kennt das Buch"))
    assert len(shown(page, ".arc")) == 1
    page.keyboard.press("End")
    assert "S" in shown(page, ".arc.current tspan")
    assert len(shown(page, ".arc")) == 7  # four words, the object, the VP and the sentence
    assert len(shown(page, ".step.source")) == 2
    page.keyboard.press("Home")
    assert len(shown(page, ".arc")) == 1


def test_the_tree_grows_with_the_stack(visit):
    page = visit(parser("chomsky", strategy="shift-reduce").trace("Chomsky kennt das Buch"))
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    assert shown(page, ".stage .name") == ["NP", "PROPN"]
    page.get_by_text("shift 'kennt'").click()
    assert shown(page, ".stage .word") == ["Chomsky", "kennt"]


def test_awkward_words_show_as_they_are(visit):
    result, *others = awkward_things()
    assert shown(visit(result), ".word")[:-1] == WORDS
    for thing in others:
        assert "<script>" in visit(thing).inner_text("body")


@pytest.mark.parametrize(("form", "selector"), [("html", ".label"), ("svg", "text")])
def test_nothing_overlaps_or_is_cut_off(visit, form, selector):
    long = "Der alte Mann, der die Katze sucht, gibt dem Kind heute ein Buch."
    for thing in [parser("german").parse(long), *awkward_things()[:2]]:
        page = visit(thing, form)
        boxes = page.locator(f"{selector} >> visible=true").evaluate_all(BOXES)
        ((_, _, width, _),) = page.locator(":root").evaluate_all(BOXES)
        assert len(boxes) > 3
        assert all(left >= 0 and right <= width for left, _, right, _ in boxes)
        for a, b in itertools.combinations(boxes, 2):
            assert min(a[2] - b[0], b[2] - a[0], a[3] - b[1], b[3] - a[1]) < 1


def test_a_node_names_its_rule_and_a_value_its_origin(visit):
    page = visit(next(iter(parser("imperative").parse("der Hund schläft"))))
    page.get_by_text("VP", exact=True).first.hover()
    assert "imperative.fcfg:23" in page.locator("#about").text_content()
    page.locator("text=masc >> visible=true").first.hover()
    assert '"Hund" (imperative.fcfg:42)' in page.locator("#about").text_content()
