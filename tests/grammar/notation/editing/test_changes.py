from random import Random

import pytest

from fstruct.changes import Change, Span
from grammar.notation.editing.changes import (
    Edit,
    changed,
    changed_text,
    edits_between,
    line_before,
    save_edits,
)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_all_changes_refer_to_the_text_before_them(end):
    changes = [Change("g", Span(2, 1, 2, 2), "two"), Change("g", Span(1, 1, 1, 2), f"one{end}and")]
    assert changed_text(f"a!{end}b!", changes) == f"one{end}and!{end}two!"


def test_insertions_at_one_place_keep_their_order_and_are_made_once():
    z, a = (Change("g", Span(1, 2, 1, 2), text) for text in "za")
    assert changed_text("()", [z, a, z]) == "(za)"


def test_the_last_line_can_be_deleted_without_a_line_end():
    texts = {"g": "a\nb", "h": "a\nb"}
    assert changed(texts, [Change("h", Span(2, 1, 3, 1), "")]) == {"g": "a\nb", "h": "a\n"}


def test_edits_and_lines_are_numbered_as_before_any_edit():
    before, after = {"g": "a\nb\nc\nd\n"}, {"g": "new\na\nc\nD\n"}
    expected = [Edit("g", 1, None, "new"), Edit("g", 2, "b", None), Edit("g", 4, "d", "D")]
    assert edits_between(before, after) == expected
    assert [line_before(before, after, "g", line) for line in (2, 3, 4)] == [1, 3, 4]


def test_a_line_that_is_split_is_paired_with_its_own_parts():
    before = {"g": "V -> 'a' | 'b' | 'c'\nV -> 'd'\nX -> Y\nN -> 'e' | 'f'\nS -> N V\n"}
    new = ["V[F=x] -> 'a' | 'c'", "V[F=y] -> 'b'", "V[F=y] -> 'd'", "N[F=x] -> 'e'", "N -> 'f'"]
    after = {"g": "\n".join([*new, "S -> N V\n"])}
    assert [edit[1:] for edit in edits_between(before, after)] == [
        (1, "V -> 'a' | 'b' | 'c'", new[0]),
        (2, None, new[1]),
        (2, "V -> 'd'", new[2]),
        (3, "X -> Y", None),
        (4, "N -> 'e' | 'f'", new[3]),
        (5, None, new[4]),
    ]
    assert [line_before(before, after, "g", line) for line in range(1, 7)] == [1, 1, 2, 4, 4, 5]


def test_saving_the_edits_between_two_texts_gives_the_second(tmp_path):
    random, path = Random(0), tmp_path / "g"
    lines = ["", *(f"{a} -> {b}" for a in "AB" for b in ("A", "A B", "'a'", "'a' | 'b'", "'b'"))]
    for _ in range(100):
        old, new = ("\n".join(random.choices(lines, k=random.randint(1, 8))) + "\n" for _ in "12")
        path.write_text(old, newline="")
        save_edits(edits_between({str(path): old}, {str(path): new}), {str(path): old})
        assert path.read_bytes().decode() == new


def test_deletions_may_overlap():
    changes = [Change("g", Span(1, 3, 1, 8), ""), Change("g", Span(1, 6, 1, 11), "")]
    assert changed_text("N[A=a, B=b] -> 'n'", changes) == "N[] -> 'n'"


def test_a_line_that_is_very_frequent_is_not_reported_as_changed():
    before = "\n\n".join(f"N -> 'n{number}'" for number in range(20_000))
    after = before.replace("'n7'", "'x'").replace("'n8'", "'y'")
    edits = edits_between({"g": before}, {"g": after})
    assert [(edit.line, edit.new) for edit in edits] == [(15, "N -> 'x'"), (17, "N -> 'y'")]
