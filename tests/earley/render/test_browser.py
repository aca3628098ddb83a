"""The pages, in headless Chromium."""

import itertools

import pytest

from earley import Parser, draw, parse_table
from grammar import Grammar
from tests.support.awkward import WORDS, awkward_things
from tests.support.files import parser_for
from tests.support.programs import program

BOXES = """parts => parts.map(part => part.getBoundingClientRect())
    .map(box => [box.left, box.top, box.right, box.bottom])"""


@pytest.fixture(scope="module")
def page():
    """One tab serves all tests, since each new one starts a process."""
    path = program("chromium", "chromium-browser", "google-chrome")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path).new_page()


@pytest.fixture
def visit(page, tmp_path):
    """Opens a drawing. The test fails if the page logs anything, or asks for another file."""
    complaints, requests = [], []
    listeners = {
        "console": lambda message: complaints.append(message.text),
        "pageerror": lambda error: complaints.append(error),
        "request": lambda request: requests.append(request.url),
    }
    for event, listener in listeners.items():
        page.on(event, listener)

    def open_page(thing, form="html"):
        file = tmp_path / f"page.{form}"
        file.write_text(draw(thing, form), encoding="utf-8")
        page.goto(file.as_uri())
        return page

    yield open_page
    page.mouse.move(0, 0)  # or it would point at something in the next test's page
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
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
    page.keyboard.press("End")
    page.get_by_text("shift 'kennt'").click()
    assert shown(page, ".stage .word") == ["Chomsky", "kennt"]


def test_later_steps_and_the_outcome_are_hidden_until_they_are_reached(visit):
    page = visit(parser("chomsky", strategy="cky").trace("Chomsky kennt das Buch"))
    assert shown(page, ".cell .name") == ["PROPN"]
    assert shown(page, ".heading") == ["Width 1"]
    assert len(shown(page, ".stepper .cells")) == 1
    assert shown(page, ".tree") == shown(page, "p.good") == []
    page.get_by_text("Show all").click()
    assert "S" in shown(page, ".cell.current .name")
    assert len(shown(page, ".tree")) == len(shown(page, "p.good")) == 1


def test_items_in_progress_are_dotted_arcs(visit):
    page = visit(parser("chomsky", strategy="earley-textbook").trace("Chomsky kennt das Buch"))
    assert shown(page, ".arc.open text") == ["S′ → • S"]
    for _ in range(4):  # more predictions than one loop has lines for
        page.keyboard.press("ArrowRight")
        (rule,) = shown(page, ".arc.open text.current")
        assert rule in shown(page, ".step.current")[0]
    page.keyboard.press("End")
    assert {"S → NP • VP", "NP → DET • N"} <= set(shown(page, ".arc.open text"))


def test_a_long_chart_opens_without_the_items_that_led_nowhere(visit):
    nouns = " | ".join(f"'n{number}'" for number in range(100))
    page = visit(parser_for(f"S -> N N\nN -> {nouns}", strategy="earley-textbook").trace("n7 n8"))
    page.keyboard.press("End")
    assert len(shown(page, ".stepper .cells")) == 9
    assert len(shown(page, ".heading")) == 3
    page.get_by_label("led to no phrase (198 of 207)").check()
    assert len(shown(page, ".stepper .cells")) == 207
    page.keyboard.press("ArrowLeft")
    assert shown(page, "output") == ["206 of 207"]


def test_the_subtrees_at_which_readings_part_stand_side_by_side(visit):
    page = visit(parser_for("T -> 'b' S\nS -> S S | 'a'").parse("b a a a").why())
    assert shown(page, "figcaption") == ["Reading 1", "Reading 2"]
    assert shown(page, ".word") == ["a"] * 6
    left, right = page.locator("figure").evaluate_all(BOXES)
    assert left[1] == right[1]
    assert left[2] < right[0]


def test_a_wide_table_scrolls_and_keeps_its_first_column_in_sight(visit):
    words = " | ".join(f"'word{number}'" for number in range(40))
    page = visit(parse_table(Grammar.from_string(f"S -> {words}"), "ll"))
    page.locator(".rows:has(.grid)").evaluate("rows => rows.scrollLeft = 10000")
    first, *_, last = page.locator(".grid td").evaluate_all(BOXES)
    assert 0 < first[0] < last[2] <= page.viewport_size["width"]


def test_awkward_words_show_as_they_are(visit):
    result, *others = awkward_things()
    assert shown(visit(result), ".word")[:-1] == WORDS
    for thing in others:
        page = visit(thing)
        page.keyboard.press("End")
        assert "<script>" in page.inner_text("body")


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
