"""Files as people save them give the result of the clean file."""

import unicodedata

import pytest

from fstruct import ReadError
from grammar import Grammar, read_suite

GRAMMAR = "# Füße\nS -> N[G=männlich] 'schläft'\nN -> 'Bär' | 'Œuvre'\n"
SENTENCES = "Bär schläft\nŒuvre schläft\n"

SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "latin-1 no-break spaces": lambda text: text.replace(" ", "\u00a0").encode("cp1252"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_grammars_suites_and_sentence_lists_alike(earley, write, save):
    write("g.txt", save(GRAMMAR)), write("s.txt", save(SENTENCES))
    assert Grammar.load("g.txt") == Grammar.from_string(GRAMMAR)
    assert earley("test", "g.txt", "s.txt").out == "2 passed, 0 failed\n"
    lines = earley("parse", "g.txt", "--input", "s.txt", "--format", "json").json
    assert [(line["tokens"][0], line["count"]) for line in lines] == [("Bär", 1), ("Œuvre", 1)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Bär\n".encode() + "Bär\n".encode("latin-1"), "line 1 is UTF-8 and line 2 is Latin-1"),
        ("Bär ".encode() + "Bär".encode("latin-1"), "mixes UTF-8"),
        ("спит\n".encode() + "собака спит".encode("cp1251"), "1 is UTF-8 and line 2 is cp1251"),
        ("book\nMcÉwan".encode("latin-1"), 's:2:1.*\n.*--encoding cp1252 gives "McÉwan"'),
        (b"PK\x03\x04....", "Word"),
        (b"one sentence, with a \0 in it", "NUL"),
        ("Bär".encode("utf-16")[:-1], "damaged"),
    ],
)
def test_where_it_would_be_a_guess_the_message_names_the_cause(write, content, cause):
    with pytest.raises(ReadError, match=cause):
        read_suite(write("s", content))


def test_each_of_a_million_carriage_returns_ends_a_line(write):
    (case,) = read_suite(write("s", b"\r" * 1_000_000 + b"a\r\r\n"))
    assert (case.sentence, case.line) == ("a", 1_000_001)
