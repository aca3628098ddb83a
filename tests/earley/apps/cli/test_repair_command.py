import codecs
from pathlib import Path

import pytest

from earley import repair
from fstruct import Limits, ReadError
from grammar import Grammar

RIGHT = """# Für die Übung
S -> N[NUM=?n] VP[NUM=?n]
VP[NUM=?n] -> V[NUM=?n]   # the verb alone
N[NUM=sg] -> 'er'
N[NUM=pl] -> 'wir'
V[NUM=sg] -> 'hört'
V[NUM=pl] -> 'hören'
"""
WRONG = RIGHT.replace("VP[NUM=?n] ->", "VP ->")
SUITE = "er hört\nwir hören\n*er hören\n*wir hört\n"
FEW_STEPS = 100_000  # a search that finds no whole repair uses all that it gets


@pytest.fixture
def homework(write):
    write("g.fcfg.suite", SUITE)
    return write("g.fcfg", WRONG)


def test_a_repair_is_a_diff_with_a_reason(earley, homework):
    answer = earley("repair", homework, "--limit", 1)
    assert answer.status == 1
    assert Path(homework).read_text(encoding="utf-8") == WRONG
    assert "g.fcfg:3: NUM stops at VP" in answer.out
    assert "3 | - VP -> V[NUM=?n]" in answer.out
    assert "| + VP[NUM=?n] -> V[NUM=?n]" in answer.out


def test_json_has_whole_lines(earley, homework):
    first = earley("repair", homework, "--format", "json").json[0]
    old, new = (text.splitlines()[2] for text in (WRONG, RIGHT))
    assert first["edits"] == [{"file": "g.fcfg", "line": 3, "old": old, "new": new}]


def test_hints_go_from_the_contrast_to_the_line_and_never_have_the_edit(earley, homework):
    first, second, third, more = (
        earley("repair", homework, *["--hint"] * n).out for n in range(1, 5)
    )
    assert '"er hört" is good, but "*er hören" is not' in first
    assert "VP" not in first
    assert "use --hint --hint." in first
    assert "VP" in second
    assert "g.fcfg:3" not in second
    assert "g.fcfg:3" in third
    assert more == third
    assert "?n" not in first + second + third


def test_a_hint_in_json_has_the_line_but_not_the_edit(earley, homework):
    answer = earley("repair", homework, "--hint", "--format", "json")
    assert answer.json[0]["edits"] == []
    assert answer.json[0]["places"] == [{"file": "g.fcfg", "line": 3}]
    assert "*er hören" in answer.json[0]["reason"]
    assert "?n" not in answer.out


def test_a_sure_repair_is_stated_plainly(earley, homework):
    first, *others = earley("repair", homework, "--format", "json").json
    assert (first["sure"], first["questions"]) == (True, [])
    assert first["reason"].startswith("NUM stops at VP")
    assert "remaining" not in first
    assert not any(line["sure"] or "questions" in line for line in others)
    assert "possib" not in earley("repair", homework, "--limit", 1).out


def test_an_unsure_repair_is_a_possibility_with_a_question(earley, write):
    # Either of the two words may have the wrong number.
    wrong = RIGHT.replace("N[NUM=pl]", "N[NUM=sg]")
    command = "repair", write("g.fcfg", wrong), "--accept", "wir hören"
    first = earley(*command, "--format", "json").json[0]
    assert not first["sure"]
    assert first["reason"].startswith("One possibility: ")
    assert first["newly_accepted"] or first["newly_rejected"]
    assert set(first["questions"]) <= {"er hört", "er hören", "wir hört"}
    out = earley(*command).out
    assert "is one possibility" in out
    assert f'is "{first["questions"][0]}" a good sentence?' in out
    assert "--ask" in out
    assert "one possible way" in earley(*command, "--hint").out


@pytest.fixture
def half_mendable(write, homework):
    """The arguments for a hopeless suite: no small edit gives a sentence 97 readings."""
    write("g.fcfg.suite", SUITE + "97: wir hören\n")
    return homework, "--max-search-steps", FEW_STEPS


def test_json_has_a_partial_repair_only_on_request(earley, half_mendable):
    assert earley("repair", *half_mendable, "--format", "json").out == ""
    assert not repair(
        Grammar.load("g.fcfg"), "g.fcfg.suite", limits=Limits(max_search_steps=FEW_STEPS)
    )
    first = earley("repair", *half_mendable, "--format", "json", "--partial").json[0]
    assert (first["remaining"], first["sure"]) == (["97: wir hören"], False)


@pytest.mark.parametrize("form", ["text", "html"])
def test_people_see_what_mends_most_and_what_remains(earley, half_mendable, form):
    out = earley("repair", *half_mendable, "--format", form).out
    assert "NUM stops at VP" in out
    assert "Still failing" in out
    assert "sentences pass" not in out


def test_a_hint_says_that_it_leads_only_a_part_of_the_way(earley, write, half_mendable):
    write("g.fcfg.suite", SUITE + "*wir hören\n")
    out = earley("repair", *half_mendable, "--hint").out
    assert "leaves 1 failure" in out
    assert 'has both "wir hören" and "*wir hören"' in out


def test_the_lines_that_remain_keep_their_stars(earley, write, half_mendable):
    write("g.fcfg.suite", SUITE + "*wir hören\n")
    first = earley("repair", *half_mendable, "--format", "json", "--partial").json[0]
    assert first["remaining"] == ["*wir hören"]


def test_a_partial_repair_is_written_only_on_request(earley, half_mendable):
    answer = earley("repair", *half_mendable, "--apply", 1)
    assert answer.status == 1
    assert "--partial --apply" in answer.err
    assert Path("g.fcfg").read_text(encoding="utf-8") == WRONG
    answer = earley("repair", *half_mendable, "--apply", 1, "--partial")
    assert answer.status == 1
    assert "Now 4 passed, 1 failed." in answer.err
    assert Path("g.fcfg").read_text(encoding="utf-8") == RIGHT


def test_sentences_can_be_given_without_a_suite(earley, write):
    good = ["--accept", "er hört", "--accept", "wir hören"]
    answer = earley("repair", write("g.fcfg", WRONG), *good, "--reject", "er hören")
    assert "VP[NUM=?n] ->" in answer.out
    assert earley("repair", "g.fcfg", *good).status == 0


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (b"", "latin-1"), (b"\xfe\xff", "utf-16-be")],
)
def test_apply_changes_no_other_byte(earley, write, homework, mark, encoding, end):
    def stored(text):
        return mark + text.rstrip().replace("\n", end).encode(encoding)

    assert earley("repair", write(homework, stored(WRONG)), "--apply", 1).status == 0
    assert Path(homework).read_bytes() == stored(RIGHT)


def test_apply_writes_into_an_included_file(earley, write, homework):
    write("parts/rules.fcfg", WRONG)
    write(homework, '%start S\n%include "parts/rules.fcfg"')
    assert earley("repair", homework, "--apply", 1).status == 0
    assert Path("parts/rules.fcfg").read_text(encoding="utf-8") == RIGHT


def test_a_file_that_has_changed_is_left_alone(write, homework):
    best = repair(Grammar.load(homework), "g.fcfg.suite")[0]
    write(homework, WRONG + "# new work")
    with pytest.raises(ReadError, match="has changed"):
        best.apply()
    assert Path(homework).read_text(encoding="utf-8") == WRONG + "# new work"


def test_a_bundled_grammar_is_left_alone(earley):
    answer = earley("repair", "imperative", "--accept", "das Kind liest", "--apply", 1)
    assert answer.status == 2
    assert "earley grammars --copy imperative" in answer.err


def test_a_repair_that_does_not_exist_is_refused(earley, homework):
    answer = earley("repair", homework, "--apply", 40)
    assert answer.status == 2
    assert "no repair 40" in answer.err
    assert Path(homework).read_text(encoding="utf-8") == WRONG


def test_users_text_stays_text_in_html(earley, write, homework):
    write(homework, WRONG.replace("the verb", "<b>the</b> verb"))
    out = earley("repair", homework, "--format", "html").out
    assert "&lt;b&gt;the" in out
    assert "<b>the" not in out
