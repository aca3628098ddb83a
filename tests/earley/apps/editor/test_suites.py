"""The lines of a suite, its repairs, and how files find their grammar."""

import pytest

from earley.apps.editor.draft import Draft, grammar_of_suite, main_file_of
from earley.apps.editor.findings import repair_fixes, suite_progress
from earley.apps.editor.renaming import rename
from fstruct import Limits
from grammar.files.locating import FOLDER
from grammar.notation.editing.changes import changed_text
from tests.earley.apps.editor.drafts import MAIN, after, draft_of, suite_lines

GRAMMAR = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'er'\nV[NUM=sg] -> 'geht'\nV[NUM=pl] -> 'gehen'"
NO_AGREEMENT = GRAMMAR.replace("V[NUM=?n]", "V") + "\nN[NUM=pl] -> 'wir'"


def test_each_line_passes_or_fails_with_its_explanation():
    suite = "# a\r\ner geht\r\n\r\n er gehen\r\n*er rennt\r\n2: *er\r\n"
    good, bad, doubtful, unreadable = suite_lines(draft_of(GRAMMAR), suite)
    assert (good.span, good.passed, good.readings, good.message) == ((2, 1, 2, 8), True, 1, "")
    assert (bad.span, bad.passed) == ((4, 2, 4, 10), False)
    assert bad.message == "expected a reading, got none"
    assert "NUM" in bad.explanation
    assert {cause.span.line for cause in bad.causes} == {1, 2, 4}
    assert doubtful.passed
    assert "rennt" in doubtful.message
    assert unreadable.message == "this sentence has both a count and a star"


def test_all_verdicts_come_before_the_first_explanation():
    found = suite_progress(draft_of(GRAMMAR), "er gehen\ner geht")
    assert [(it.span.line, bool(it.explanation)) for it in found] == [(1, 0), (2, 0), (1, 1)]


def test_a_runaway_grammar_fails_its_line_with_the_limit():
    texts = {MAIN: "S -> A[X=?x] A[X=?x]\nA[X=[Y=?x]] -> A[X=?x]\nA[X=a] -> 'a'"}
    (line,) = suite_lines(Draft(MAIN, texts, Limits(max_structure_depth=9)), "a a")
    assert (line.passed, line.readings) == (False, None)
    assert "--max-structure-depth" in line.explanation


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("text", "suite"),
    [(NO_AGREEMENT, "er geht\n*er gehen"), (GRAMMAR, "er geht\nsie gehen")],
)
def test_after_a_repair_the_suite_passes(text, suite, line_end):
    draft = draft_of(text.replace("\n", line_end))
    mended = after(draft, repair_fixes(draft, suite, limit=1)[0].changes)
    assert [line.passed for line in suite_lines(draft_of(mended), suite)] == [True, True]
    assert mended.count("\n") == mended.count(line_end)


def test_only_a_sure_repair_is_offered_as_a_fact():
    draft = draft_of(NO_AGREEMENT)
    assert repair_fixes(draft, "er geht\nwir gehen\n*er gehen\n*wir geht")[0].title.startswith(
        "Repair: "
    )
    # Either of the two words may have the wrong number.
    title = repair_fixes(draft_of(GRAMMAR + "\nN[NUM=sg] -> 'wir'"), "wir gehen")[0].title
    assert title.startswith("Possible repair")
    assert "a good sentence?" in title


def test_a_suite_finds_its_grammar_by_its_name_or_a_comment(write):
    write("g.fcfg", GRAMMAR)
    assert grammar_of_suite("g.fcfg.suite", "", {}) == "g.fcfg"
    assert grammar_of_suite("g.suite", "", {}) == "g.fcfg"
    assert grammar_of_suite("more/x.suite", "# grammar: ../g.fcfg\r\n", {}) == "g.fcfg"
    assert grammar_of_suite("x", "# grammar: german", {}) == str(FOLDER / "german.fcfg")
    assert grammar_of_suite("x.suite", "", {}) is None


def test_a_file_belongs_to_the_grammar_that_includes_it_unless_it_has_a_suite(write, tmp_path):
    write("top.cfg", '%include "parts/rules.cfg"')
    write("parts/rules.cfg", '%include "words.cfg"')
    words = str(tmp_path / write("parts/words.cfg", '%include "rules.cfg"'))
    assert main_file_of(words, {}) == str(tmp_path / "top.cfg")
    write("parts/rules.cfg.suite", "a")
    assert main_file_of(words, {}) == str(tmp_path / "parts" / "rules.cfg")


def test_a_closed_file_keeps_its_decomposed_letters_so_that_edits_fit(write):
    text = "S -> 'a\u0308' A\r\nA -> 'b'\r\n"
    draft = Draft(write("g.cfg", "\ufeff" + text), {})
    changes = rename(draft, draft.occurrence_at("g.cfg", 2, 1), "B")
    assert changed_text(text, changes) == text.replace("A", "B")
