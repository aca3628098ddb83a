import codecs
from pathlib import Path

import pytest

from earley import repair
from fstruct import ReadError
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


def test_a_hint_has_the_line_but_not_the_edit(earley, homework):
    for form in ("text", "json"):
        out = earley("repair", homework, "--hint", "--format", form).out
        assert "g.fcfg:3" in out or '"line": 3' in out
        assert "?n" not in out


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
