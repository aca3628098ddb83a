"""Opening files in the playground."""

import io
import re
import zipfile
from base64 import b64encode

import pytest

MAIN = 'S -> N\n%include "parts/words.cfg"\n'
WORDS = "N -> 'Bär'"


@pytest.fixture
def opened(ask):
    """Opens `uploads` in a page that shows `grammar`, and returns the work with files by name."""

    def open_files(uploads, grammar="S -> 'old'"):
        contents = {n: c if isinstance(c, bytes) else c.encode() for n, c in uploads.items()}
        sent = [{"name": n, "base64": b64encode(c).decode()} for n, c in contents.items()]
        answer = ask("open", grammar, uploads=sent, suite="old")
        return answer | {"files": [tuple(file.values()) for file in answer.get("files", [])]}

    return open_files


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_loose_files_go_where_they_are_included(opened):
    work = opened({"words.cfg": WORDS.encode("latin-1"), "a.cfg": MAIN, "good.txt": "Bär\r\n"})
    assert work["files"] == [("a.cfg", MAIN), ("parts/words.cfg", WORDS)]
    assert (work["suite"], work["sentence"], work["note"]) == ("Bär\n", "Bär", "")


def test_a_zipped_folder_opens_without_its_other_files(opened):
    files = {"a.cfg": MAIN, "parts/words.cfg": WORDS, "a.cfg.suite": "Bär", "b.suite": ""}
    files |= {".hidden": "", "sheet.pdf": "%PDF"}
    work = opened({"a.zip": zipped({f"week/{name}": text for name, text in files.items()})})
    assert work["files"] == [("a.cfg", MAIN), ("parts/words.cfg", WORDS)]
    assert work["suite"] == "Bär"
    assert work["note"].endswith("left out week/b.suite.")


def test_files_of_one_name_in_two_folders_stay_apart(opened):
    files = {"a.cfg": MAIN + '%include "words.cfg"', "parts/words.cfg": WORDS, "words.cfg": "#"}
    assert opened({"a.zip": zipped(files)})["files"] == list(files.items())


@pytest.mark.parametrize("name", ["new.suite", "NEW.SUITE", "new.txt"])
def test_a_suite_alone_keeps_the_grammar(opened, name):
    work = opened({name: "new  # S -> 'new'"})
    assert (work["files"], work["suite"]) == ([("g.fcfg", "S -> 'old'")], "new  # S -> 'new'")


@pytest.mark.parametrize("text", ["S -> 'a'", "S → 'a'", "<s> ::= a", "1 ROOT a"])
def test_a_text_file_with_rules_is_the_grammar(opened, text):
    work = opened({"a.txt": text, "b.txt": "a"})
    assert (work["files"], work["suite"]) == ([("a.txt", text)], "a")


def test_an_included_text_file_is_not_the_suite(opened):
    files = {"a.cfg": '%include "start.txt"', "start.txt": "%start S"}
    assert opened(files)["files"] == list(files.items())


def test_a_typed_grammar_opens_with_its_includes_but_not_with_a_configuration(opened):
    files = {"a.tdl": ':include "types".', "types.tdl": "sign := *top*."}
    assert opened(files)["files"] == list(files.items())
    answer = opened({"a.zip": zipped({"ace/config.tdl": 'grammar-top := "../a.tdl".', **files})})
    assert answer["error"].startswith("ace/config.tdl: this page cannot open a typed grammar")


def test_a_guessed_encoding_is_named(opened):
    text = "S -> 'собака' 'спит' | 'кошка' 'читает' 'книгу'"
    work = opened({"a.cfg": text.encode("cp1251")})
    assert work["files"] == [("a.cfg", text)]
    assert re.fullmatch(
        r"a.cfg is not UTF-8, and was read as \S+1251\. If .* again\.", work["note"]
    )


def test_a_file_that_cannot_be_decoded_is_refused_in_one_line(opened):
    error = opened({"a.cfg": "S -> 'Bär".encode() + b"\xe4'"})["error"]
    assert error.endswith("bytes of another encoding; save the file as UTF-8.")


@pytest.mark.parametrize("shown", [{}, {"parts/words.cfg": "N -> 'old'"}])
def test_an_included_file_alone_joins_the_grammar(opened, shown):
    work = opened({"words.cfg": WORDS}, {"a.cfg": MAIN, **shown})
    assert (work["files"], work["suite"]) == ([("a.cfg", MAIN), ("parts/words.cfg", WORDS)], "old")


def test_the_suite_stays_only_for_a_grammar_of_the_same_name(opened):
    assert opened({"g.fcfg": WORDS})["suite"] == "old"
    assert opened({"other.fcfg": WORDS})["suite"] == ""


def test_a_file_that_includes_itself_opens(opened):
    assert opened({"a.cfg": '%include "x/a.cfg"'})["files"] == [("a.cfg", '%include "x/a.cfg"')]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"not a zip", "a.zip: this zip file is damaged"),
        (zipped({}), "a.zip: there is no grammar"),
        (zipped({"../a.cfg": WORDS, "/b.cfg": WORDS}), "a.zip: there is no grammar"),
        (zipped({"a.cfg": "%PDF"}), "a.cfg: this is a PDF file"),
        (zipped({"a.cfg": " " * 5_000_001}), "a.zip: it holds more than 5 MB"),
    ],
    ids=["damaged", "empty", "outside", "no text", "large"],
)
def test_a_bad_archive_is_refused(opened, content, expected):
    assert opened({"a.zip": content})["error"].startswith(expected)
