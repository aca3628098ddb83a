import pytest

from fstruct import ReadError
from grammar import read_suite


def test_a_line_asks_for_some_no_or_so_many_readings(write):
    write("s", "# comment\na b\n\n*a\n* b\n2: a a\n3 : b b\n0: c\n1:\n12:30 Uhr\n")
    assert [(case.line, case.sentence, case.readings) for case in read_suite("s")] == [
        (2, "a b", None),
        (4, "a", 0),
        (5, "b", 0),
        (6, "a a", 2),
        (7, "b b", 3),
        (8, "c", 0),
        (9, "", 1),
        (10, "12:30 Uhr", None),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [("# only this", "no sentences"), ("2: *a", "both a count and a star"), ("=======", "merge")],
)
def test_a_suite_that_would_be_misread_is_refused(write, text, words):
    with pytest.raises(ReadError, match=words):
        read_suite(write("s", text))
