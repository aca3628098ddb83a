"""A file that is not UTF-8 is read rightly, or its encoding is named as the cause."""

import subprocess
import sys
from io import BytesIO
from pathlib import Path

import pytest

from earley import repair, run_suite
from earley.treebank import read_treebank
from grammar import Grammar, GrammarError, read_suite
from grammar.files.guessing import encoding_hint
from grammar.files.text import read_lines

pytestmark = pytest.mark.filterwarnings("ignore::UnicodeWarning")

RUSSIAN = "собака кошка мальчик спит видит читает"
FOREIGN = [
    ("cp949", "개가 고양이가 소년이 잔다 본다 먹는다"),
    ("gbk", "我们 学生 老师 学习 喜欢 睡觉"),
    ("big5", "我們 學生 老師 學習 喜歡 睡覺"),
    ("shift_jis", "犬が 猫が 少年が 寝る 見る 表す"),  # the second byte of 表 is a backslash
    ("shift_jis", "いぬが ねこが とりが ねる みる たべる"),
    ("euc_jp", "犬が 猫が 少年が 寝る 見る 食べる"),
    ("iso2022_jp", "犬が 猫が 少年が 寝る 見る 食べる"),
    ("cp1254", "kadın çocuk öğrenci çalışıyor okudu ağladı"),
    ("cp1251", RUSSIAN),
    ("koi8_r", RUSSIAN),
    ("cp866", RUSSIAN),
    ("cp1250", "chłopiec książka dziewczyna śpi idzie może"),
    ("iso8859_2", "chłopiec książka dziewczyna śpi idzie może"),
    ("cp1250", "děvče kočka přítel spí běží čte"),
    ("cp1253", "σκύλος γάτα παιδί τρέχει βλέπει τρώει"),
    ("cp1255", "כלב חתול ילדה אוכל רואה הולך"),
    ("mac_roman", "Bär Mädchen König schläft grüßt hört"),
]


def grammar_of(words):
    nouns, verbs = (" | ".join(f"'{word}'" for word in part) for part in (words[:3], words[3:]))
    return f"S -> N V\nN -> {nouns}\nV -> {verbs}\n"


@pytest.mark.parametrize(("encoding", "words"), FOREIGN, ids=[each[0] for each in FOREIGN])
def test_each_kind_of_file_is_read_without_being_told(earley, write, encoding, words):
    words = words.split()
    write("g.cfg", grammar_of(words).encode(encoding))
    write("s.txt", f"{words[0]} {words[3]}\n".encode(encoding))
    write("t.mrg", f"(S {' '.join(f'(X {word})' for word in words)})".encode(encoding))
    assert list(Grammar.load("g.cfg").words) == words
    assert earley("test", "g.cfg", "s.txt").out == "1 passed, 0 failed\n"
    assert earley("parse", "g.cfg", "--input", "s.txt", "--count").out.startswith("1: ")
    assert list(read_treebank("t.mrg")[0].leaves) == words


@pytest.mark.parametrize(
    "words",
    [
        "è città può più là così",
        "très où à père çà mère",
        "það maður þú sýna ég eða",
        "þæt cyning þe hwæt wæs cwæð",
        "Müller François Muñoz Søren São naïve",
        "æøå å ø a b c",
        "× ÷ ¬ ° § €",
        "¿ ¡ ¿Él m² «sí» …",
        "një është të çfarë mirë në",
    ],
)
def test_western_files_stay_western_and_get_no_note(earley, write, words):
    write("g.cfg", grammar_of(words.split()).encode("cp1252"))
    assert list(Grammar.load("g.cfg").words) == words.split()
    assert earley("check", "g.cfg").err == ""


def test_a_guess_is_named_once(earley, write):
    write("g.cfg", grammar_of(RUSSIAN.split()).encode("koi8_r"))
    assert earley("compare", "g.cfg", "g.cfg").err.count("g.cfg is not UTF-8, and was read as") == 1
    with pytest.warns(UnicodeWarning, match="read as koi8-r"):
        Grammar.load("g.cfg")


def test_the_words_of_the_grammar_decide_a_suite_that_is_too_short(earley, write):
    write("g.cfg", "S -> 'nő'"), write("s", "nő".encode("cp1250"))
    assert read_suite("s")[0].sentence == "nõ"
    assert earley("test", "g.cfg", "s").status == 0


@pytest.mark.parametrize(
    "command",
    [
        ["parse", "g.cfg", "nő"],
        ["why", "g.cfg", "nő"],
        ["trace", "g.cfg", "nő"],
        ["test", "g.cfg", "utf8.suite"],
        ["repair", "g.cfg", "utf8.suite"],
        ["compare", "utf8.cfg", "g.cfg"],
    ],
    ids=lambda command: command[0],
)
def test_the_option_reaches_included_files_and_leaves_utf8_alone(earley, write, command):
    write("g.cfg", "%include words.cfg"), write("words.cfg", "S -> 'nő'".encode("cp1250"))
    write("utf8.suite", "nő"), write("utf8.cfg", "S -> 'nő'")
    assert earley(*command).status == 1
    assert earley(*command, "--encoding", "windows-1250").status == 0


def test_the_option_reaches_sentence_lists_and_treebanks(earley, write):
    write("s", "nő".encode("cp1250")), write("t.mrg", "(S (N nő))".encode("cp1250"))
    told = ("--encoding", "cp1250")
    assert earley("parse", "flight", "--input", "s", "--count", *told).out == "0: nő\n"
    earley("train", "t.mrg", "--strategy", "pcfg", "--output", "m.model", *told)
    assert earley("parse", "m.model", "--input", "s", "--count", *told).out == "1: nő\n"
    (scores,) = earley("evaluate", "m.model", "t.mrg", "--format", "json", *told).json
    assert scores["tagger"]["unseen_words"] == 0


def test_the_python_loaders_take_an_encoding(write):
    write("s", "nő".encode("cp1250")), write("t.mrg", "(S (N nő))".encode("cp1250"))
    grammar = Grammar.from_string("S -> 'nő'")
    assert read_suite("s", encoding="cp1250")[0].sentence == "nő"
    assert list(read_treebank("t.mrg", encoding="cp1250")[0].leaves) == ["nő"]
    assert not run_suite(grammar, "s", encoding="latin-1")
    assert repair(grammar, "s", encoding="latin-1").failures


@pytest.mark.parametrize("encoding", ["gbk", "utf-16-le", "utf-32-be"])
def test_a_given_encoding_holds_where_the_bytes_happen_to_be_utf8(write, encoding):
    write("g.cfg", "S -> '猫'".encode(encoding))
    assert list(Grammar.load("g.cfg", encoding=encoding).words) == ["猫"]


def test_a_line_that_happens_to_be_utf8_is_no_mix_of_encodings(write):
    text = grammar_of(["我们", "学生", "老师", "睡觉", "喜欢", "看见"]) + "N -> '猫'\n"
    assert Grammar.load(write("g.cfg", text.encode("gbk"))) == Grammar.from_string(text)


@pytest.mark.parametrize("name", ["klingon", "base64", "rot13", "idna", "", "\0"])
def test_an_unknown_encoding_is_a_usage_error(earley, name):
    answer = earley("check", "flight", "--encoding", name)
    assert (answer.status, "is no known encoding" in answer.err) == (2, True)


def test_a_wrong_encoding_is_reported_at_its_place(write):
    write("g.cfg", "S -> N\nN -> 'Bär'".encode("latin-1"))
    with pytest.raises(GrammarError, match=r"g\.cfg:2:8: this line is not in the encoding ascii"):
        Grammar.load("g.cfg", encoding="ascii")


def test_a_long_list_keeps_the_encoding_of_its_beginning():
    lines = [RUSSIAN] * 3000 + ["я"] * 40000
    assert list(read_lines(BytesIO("\r\n".join(lines).encode("cp1251")), "list")) == lines


@pytest.mark.parametrize("command", ["parse", "why"])
def test_an_unknown_word_gives_away_the_encoding_of_the_grammar(earley, write, command):
    write("g.cfg", "S -> 'nő'".encode("cp1250"))
    assert "try --encoding cp1250" in " ".join(earley(command, "g.cfg", "nő").out.split())


@pytest.mark.parametrize(
    ("word", "saved", "read", "hint"),
    [
        ("kız", "cp1254", "cp1252", "saved in cp1254"),
        ("개", "cp949", "cp1252", "saved in cp949"),
        ("猫", "gbk", "utf-8", "saved in gbk"),
        ("спит", "koi8-r", "cp1251", "--encoding koi8-r for the grammar"),
        ("Bär", "utf-8", "cp1252", '"BÃ¤r" is UTF-8 that was once read as cp1252'),
    ],
)
def test_the_hint_names_the_encoding(word, saved, read, hint):
    assert hint in encoding_hint(word, {word.encode(saved).decode(read)})


def test_the_hint_also_finds_a_garbled_sentence_but_no_mere_typo():
    assert "the sentence seems to be saved in cp1254" in encoding_hint("kýz", {"kız"})
    assert encoding_hint("Bör", {"Bär", "Bar"}) == ""


@pytest.mark.parametrize(
    ("encoding", "words", "told"),
    [
        ("koi8_r", RUSSIAN, []),
        ("cp949", FOREIGN[0][1], []),
        ("cp1250", "nő a b c d erős", ["--encoding", "cp1250"]),
        ("cp1251", "a b c d e я", ["--encoding", "cp1251"]),
    ],
)
def test_a_repair_keeps_the_encoding(earley, write, encoding, words, told):
    *words, new = words.split()
    write("g.cfg", grammar_of(words).encode(encoding))
    write("s", f"{words[0]} {new}\n{words[1]} {words[3]}\n{words[2]} {words[4]}")
    assert earley("repair", "g.cfg", "s", "--apply", "1", *told).status == 0
    assert set(Grammar.from_string(Path("g.cfg").read_text(encoding)).words) == {*words, new}


def test_chardet_is_not_imported_for_utf8_or_plain_western_files(write):
    write("a.cfg", "S -> 'спит'"), write("b.cfg", "S -> 'schläft'".encode("latin-1"))
    code = "import sys; from earley.apps.cli.main import run; run(['compare', 'a.cfg', 'b.cfg']); "
    done = subprocess.run([sys.executable, "-c", code + "sys.exit(7 + ('chardet' in sys.modules))"])
    assert done.returncode == 7


def test_the_last_line_break_is_kept_in_any_encoding(write):
    for encoding in ("utf-8", "latin-1"):
        (text,) = Grammar.load(write("g.cfg", "S -> 'schläft'\n".encode(encoding))).texts.values()
        assert text == "S -> 'schläft'\n"
