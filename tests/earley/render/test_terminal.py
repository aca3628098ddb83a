"""How the terminal draws the blocks that hold other blocks, and what it shares with documents."""

from earley import run_suite
from earley.render.documents.blocks import Abridged, Gap, Indented, Pages, Prose, Words
from earley.render.documents.suites import failure_blocks, places_named
from earley.render.formats import html, terminal
from grammar import Grammar


def numbered(count):
    return [Prose(str(number)) for number in range(count)]


def test_a_terminal_shows_the_first_version_that_fits():
    block = Abridged(numbered(9), [numbered(5), numbered(3), numbered(1)], max_lines=4)
    assert terminal.plain_text([block]) == "0\n1\n2"


def test_a_last_version_that_is_too_long_is_cut_to_make_room_for_the_ending():
    block = Abridged([], [numbered(9)], max_lines=4, ending=[Gap(), Prose("more")])
    assert terminal.plain_text([block]) == "0\n1\n\nmore"


def test_a_block_without_versions_is_only_in_documents():
    block = Abridged([Prose("a detail")])
    assert terminal.plain_text([block]) == ""
    assert "a detail" in html.document([block])


def test_indented_prose_wraps_within_the_whole_width():
    text = terminal.plain_text([Indented([Prose("abcd " * 7)])], 30)
    assert text == "  abcd abcd abcd abcd abcd\n  abcd abcd"


def test_the_end_of_a_sentence_can_be_underlined():
    assert terminal.plain_text([Words(["the", "dog"], [2])]) == "the dog\n        ───"


def test_a_page_is_made_only_when_its_lines_are_asked_for():
    pages = iter([[Prose("first")], [Prose("second")]])
    assert next(terminal.lines([Pages(pages)], None)).plain == "first"
    assert list(pages) == [[Prose("second")]]


def test_the_places_of_a_failure_are_those_that_its_text_names(write):
    rules = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'Ann'\nN[NUM=pl] -> 'we'\nV[NUM=pl] -> 'run'"
    (outcome,) = run_suite(Grammar.load(write("g.fcfg", rules)), ["Ann run"]).outcomes
    assert [place.line for place in places_named(outcome)] == [2, 4, 1]
    text = terminal.plain_text(failure_blocks(outcome))
    assert [line for line in range(1, 5) if f"g.fcfg:{line}" in text] == [1, 2, 4]
