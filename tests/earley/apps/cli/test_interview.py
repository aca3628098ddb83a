"""`repair --ask`."""

import codecs
import re
import sys
from pathlib import Path

import pytest

from earley import Parser, compare
from earley.apps.cli import interview
from grammar import Grammar
from grammar.files.locating import FOLDER

RIGHT = """S -> N[NUM=?n] V[NUM=?n]
N[NUM=sg] -> 'er'
N[NUM=pl] -> 'wir'
V[NUM=sg] -> 'hört'
V[NUM=pl] -> 'hören'
"""
WRONG = RIGHT.replace("N[NUM=pl]", "N[NUM=sg]")
SUITE = "# für dich\nwir hören\n"  # it does not show which of its words is wrong


class User:
    """Answers from a script, or else judges by the grammar `sound`. None ends the input."""

    def __init__(self):
        self.sound = Grammar.from_string(RIGHT)
        self.script = []
        self.consent = "y"
        self.prompts = []

    @property
    def sentences(self):
        return re.findall(r'Is "(.*)" a good sentence', "\n".join(self.prompts))

    def readline(self, size):
        if self.script:
            answer = self.script.pop(0)
        elif any(prompt.endswith("(y/n)") for prompt in self.prompts):
            answer = self.consent
        else:
            answer = "Yes" if Parser(self.sound).parse(self.sentences[-1]) else "n"
        if answer is KeyboardInterrupt:
            raise answer
        return "" if answer is None else f"{answer}\r\n"

    def isatty(self):
        return False


@pytest.fixture
def user(write, monkeypatch):
    write("g.fcfg", WRONG)
    write("g.fcfg.suite", SUITE)
    user, note = User(), interview.note
    monkeypatch.setattr(interview, "note", lambda text: (user.prompts.append(text), note(text)))
    monkeypatch.setattr(sys, "stdin", user)
    return user


def files():
    return tuple(Path(name).read_text(encoding="utf-8") for name in ("g.fcfg", "g.fcfg.suite"))


def lines_for(sentences):
    return [each if each == "er hört" else f"*{each}" for each in sentences]


def test_the_answers_lead_to_the_right_repair_and_into_the_suite(earley, user):
    answer = earley("repair", "g.fcfg", "--ask")
    assert answer.status == 0
    assert user.sentences
    assert files() == (RIGHT, SUITE + "\n".join(lines_for(user.sentences)) + "\n")
    assert "1. Is" in answer.err
    assert "1. Is" not in answer.out


@pytest.mark.parametrize("consent", ["n", "q", "?", "maybe", None])
def test_without_a_yes_nothing_is_written_and_the_answers_are_shown(earley, user, consent):
    user.consent = consent
    answer = earley("repair", "g.fcfg", "--ask")
    assert answer.status == 1
    assert files() == (WRONG, SUITE)
    assert user.sentences[0] in answer.err.partition("not saved")[2]


def test_ctrl_c_writes_nothing_and_shows_the_answers(earley, user, capsys):
    user.script = ["n", KeyboardInterrupt]
    with pytest.raises(KeyboardInterrupt):
        earley("repair", "g.fcfg", "--ask", "--apply", 1)
    assert files() == (WRONG, SUITE)
    assert capsys.readouterr().err.endswith(f"    *{user.sentences[0]}\n")


@pytest.mark.parametrize("script", [[None], ["stop", "n"]])
def test_after_a_stop_the_repair_is_shown_as_a_possibility(earley, user, script):
    user.script = list(script)
    assert "one possibility" in earley("repair", "g.fcfg", "--ask").out
    assert len(user.sentences) == 1
    assert files() == (WRONG, SUITE)


def test_a_skipped_sentence_is_neither_asked_again_nor_saved(earley, user):
    user.script = ["?"]
    earley("repair", "g.fcfg", "--ask")
    skipped, *others = user.sentences
    assert others
    assert skipped not in others
    assert skipped not in files()[1]


def test_apply_writes_without_that_question(earley, user):
    user.consent = "n"
    answer = earley("repair", "g.fcfg", "--ask", "--apply", 1, "--format", "json")
    assert (answer.status, files()) == (0, (RIGHT, SUITE))
    assert answer.json[0]["sure"]
    assert "Write" not in answer.err


@pytest.mark.parametrize(("end", "last"), [("\n", ""), ("\r\n", "\r\n"), ("\r", "\r\r")])
@pytest.mark.parametrize(
    ("mark", "encoding"), [(codecs.BOM_UTF8, "utf-8"), (b"", "latin-1"), (b"\xff\xfe", "utf-16-le")]
)
def test_the_suite_keeps_its_bytes(earley, user, write, mark, encoding, end, last):
    before = SUITE.rstrip().replace("\n", end) + last
    write("g.fcfg.suite", mark + before.encode(encoding))
    earley("repair", "g.fcfg", "--ask")
    added = end.join(lines_for(user.sentences))
    after = before + added + end if last else before + end + added
    assert Path("g.fcfg.suite").read_bytes() == mark + after.encode(encoding)


def test_a_new_suite_gets_the_sentences_of_the_command_line_too(earley, user):
    Path("g.fcfg.suite").unlink()
    earley("repair", "g.fcfg", "--accept", "wir hören", "--ask")
    assert files()[1].splitlines() == ["wir hören", *lines_for(user.sentences)]


def test_bundled_files_are_never_offered(earley, user):
    user.script = ["n", "q"]
    answer = earley("repair", "imperative-naive", "--accept", "lies Hund", "--ask")
    assert user.sentences
    assert "(y/n)" not in answer.err
    assert "grammars --copy imperative-naive" in answer.err


def test_a_sentence_that_would_be_a_comment_is_not_added(earley, user, write):
    user.sound = Grammar.from_string(RIGHT.replace("'er'", "'#'"))
    write("g.fcfg", WRONG.replace("'er'", "'#'"))
    user.script = ["y"]
    answer = earley("repair", "g.fcfg", "--ask")
    assert user.sentences[0].startswith("#")
    assert user.sentences[0] not in files()[1]
    assert user.sentences[0] in answer.err.partition("not saved")[2]


def test_hints_do_not_go_with_questions(earley, user):
    assert earley("repair", "g.fcfg", "--ask", "--hint").status == 2


@pytest.mark.large
def test_the_homework_is_solved(earley, user, write):
    user.sound = Grammar.load("imperative")
    write("g.fcfg", (FOLDER / "imperative-naive.fcfg").read_bytes())
    suite = (FOLDER / "imperative-naive.fcfg.suite").read_text(encoding="utf-8").splitlines()
    write("g.fcfg.suite", "\n".join(suite[:-12] + [f"*{line}" for line in suite[-12:]]))
    assert earley("repair", "g.fcfg", "--ask").status == 0
    extra = compare(user.sound, Grammar.load("g.fcfg"), limit=20).extra
    # In German, one may read without an object. Only the model solution forbids that.
    assert all(sentence.endswith(("lies", "liest")) for sentence in extra)
