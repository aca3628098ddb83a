"""`%lexicon german-words`, with a small grammar whose words stay the same as `german` grows."""

import os
import pickle
import subprocess
import sys

import pytest
from earley.parsing.words.bundled.german.lexicon import word_list

from earley import Parser, run_suite
from grammar import Grammar
from grammar.files.locating import FOLDER

GRAMMAR = f"""
%start S
%include "{(FOLDER / "german" / "features.fcfg").as_posix()}"
%include "{(FOLDER / "german" / "declension.fcfg").as_posix()}"
%include "{(FOLDER / "german" / "frames.fcfg").as_posix()}"
%include "{(FOLDER / "german" / "conjugation.fcfg").as_posix()}"
%lexicon german-words
%define first = [FORM=fin, PLACE=first]
%define plain = [TAKES=[OBJ=none, IOBJ=none]]
S -> NP[CASE=nom, AGR=?a] VP[AGR=?a] | V[@first, @plain, AGR=?a, PRT=none] NP[CASE=nom, AGR=?a]
VP[AGR=?a] -> V[@first, @plain, AGR=?a, PRT=none] ({{ADV | 'um' CLOCK | 'zu Fuß' | 'außer' NP}}) \\
    | V[@first, AGR=?a, PRT=none, TAKES=[OBJ=acc]] NP[CASE=acc] \\
    | V[@first, @plain, AGR=?a, PRT=?p] PRT[PRT=?p] \\
    | V[@first, AGR=?a, PRT=?p, TAKES=[OBJ=acc]] NP[CASE=acc] PRT[PRT=?p] \\
    | AUX[AGR=?a, PERFECT=?p] V[@plain, FORM=part, PERFECT=?p] \\
    | AUX[AGR=?a, PERFECT=sein] ADJ[ENDING=none] | 'versucht' V[FORM=zu]
NP[CASE=?c, AGR=?a] -> DET[CASE=?c, AGR=?a, ENDING=?e] ({{ADJ[ENDING=?e] | PASTPART[ENDING=?e]}}) \\
    N[CASE=?c, AGR=?a] | DET[CASE=?c, AGR=?a, ENDING=?e] ADJN[ENDING=?e] \\
    | N[CASE=?c, AGR=?a, +BARE] | NAME[CASE=?c, AGR=?a] | NAME[CASE=gen] N[CASE=?c, AGR=?a] \\
    | DET[CASE=?c, AGR=?a] NAME[CASE=nom, AGR=?a]
NP[CASE=?c, AGR=(1)[NUM=pl]] -> NUMERAL N[CASE=?c, AGR->(1)]
DET[CASE=nom, AGR=[@3sg, GEN=masc], ENDING=e] -> 'der'
DET[CASE=acc, AGR=[@3sg, GEN=masc], ENDING=en] -> 'den'
DET[CASE=nom|acc, AGR=[@3sg, GEN=neut], ENDING=e] -> 'das'
DET[CASE=nom|acc, AGR=[@3sg, GEN=fem], ENDING=e] -> 'die'
DET[CASE=nom|acc, AGR=@3pl, ENDING=en] -> 'die'
NP[CASE=nom, AGR=@3sg] -> 'er'
AUX[AGR=@3sg, PERFECT=sein] -> 'ist'
AUX[AGR=@3sg, PERFECT=haben] -> 'hat'
PRT[PRT=weg] -> 'weg'
PRT[PRT=auf] -> 'auf'
%paradigm adjective(word)
    ADJ[ENDING=none] -> '{{word}}'
    ADJ[ENDING=e] -> '{{word}}e'
    ADJ[ENDING=en] -> '{{word}}en'
    ADJ[ENDING=em] -> '{{word}}em'
%end
%use adjective(grün)
%use adjective(groß)
%use noun(Hund, Hunde, masc, thing)
%use noun(Dach, Dächer, neut, thing)
%use noun(Maß, Maße, neut, thing)
%use noun_es(Haus, Häuser, neut, thing)
%use noun_weak(Mensch, Menschen, person)
%use noun(Wolf, Wölfe, masc, thing)
%use weak(leb, gelebt, @intransitive)
%use like_bleiben(schlaf, schläf, schlief, geschlafen, @intransitive)
%use like_bleiben(geh, geh, ging, gegangen, @motion)
%use like_geben(werf, wirf, warf, würf, geworfen, @transitive)
"""


@pytest.fixture(scope="module")
def parser():
    return Parser(Grammar.from_string(GRAMMAR))


@pytest.fixture
def without_extra(monkeypatch):
    for module in ("word_list", "verbs"):
        monkeypatch.setattr(f"{word_list.__package__}.{module}.has_extra", lambda: False)


@pytest.fixture
def extra():
    pytest.importorskip("ablaut")
    pytest.importorskip("simplemma")


def assert_judged(parser, line):
    """Each sentence of `line` has one reading, or none if it has a star."""
    sentences = line.split(" / ")
    counts = {each: parser.parse(each.lstrip("*")).count for each in sentences}
    assert counts == {each: int(each[0] != "*") for each in sentences}


@pytest.mark.usefixtures("without_extra")
@pytest.mark.parametrize(
    "line",
    [
        "23 Hunde schlafen / 1.000 Hunde schlafen / 2,5 Hunde schlafen / *23 Hund schläft",
        "Zweitausenddreihundertvierundzwanzig Hunde schlafen / *vierzigdrei Hunde schlafen",
        "Der 3. Hund schläft. / der hundertdritte Hund schläft / *der zwanzigsten Hund schläft",
        "Er geht um 10:30. / er geht um 9.05 / *er geht um 25:30 / *er geht um 10:75",
        "Zoltan schläft / Zoltans Hund schläft / Fintz' Hund schläft / *Zoltan schlafen",
        "Fritz schläft / Klaus schläft / *Giraffe schläft / *Hund schläft",
        "die Giraffe schläft / *der Giraffe schläft / der Hund wirft Gelassenheit",
        "das Wolfsdach ist grün / *der Wolfsdach ist grün / *Wolfsdach ist grün",
        "die Hundegiraffen schlafen / das XY-Haus ist grün / der Blorfhund schläft",
        "der hundegrüne Wolf schläft / *der hundegrünen Wolf schläft / *er ist xqgrün",
        "er ist weggegangen / er versucht wegzugehen / er geht weg / *er ist weggegeht",
        "die Ozelotin schläft / die Ozelotinnen schlafen / *der Ozelotin schläft",
        "das Weggehen ist grün / *der Weggehen ist grün / Leben ist grün",
        "die Geworfenen schlafen / der Geworfene schläft / *der Geworfenen schläft",
        "die Woelfe schlafen / der Hund schlaeft / er ist gross / *die Woelfe schlaeft",
        "er geht zu Fuss / er geht ausser Zoltan / die Masse ist grün / die Masse leben",
        "der Dachs schläft / *das Dachs schläft / das Leben ist grün",
        "*das Mensch schläft / Wolf schläft / *die Wolf schläft / *die Zwerg schläft",
        "*er schnurrt / *er ist flauschig",
    ],
)
def test_words_are_found_without_the_extra(parser, line):
    assert_judged(parser, line)


@pytest.mark.usefixtures("extra")
@pytest.mark.parametrize(
    "line",
    [
        "er schnurrt / Schnurrt er? / er hat geschnurrt / *er schnurren",
        "er flocht das Dach / er flicht / *er flechtete / der geflochtene Hund schläft",
        "er ist gestolpert / *er hat gestolpert",
        "er wirft den Hund auf / er merzt den Hund aus / *er werfen auf",
        "er versucht auszumerzen / er gibt das Haus preis",
        "der flauschige Hund schläft / *der flauschigen Hund schläft / die Flauschigen schlafen",
        "der dunkle Hund schläft / *der dunkele Hund schläft / der schärfste Hund schläft",
        "er schläft schlimmstenfalls / er ist schaerfer / *er ist scharfer",
        "*er schläft den Hund / *er schlieft / *er ist geschlafen / *die schlafende Hund lebt",
    ],
)
def test_the_extra_has_verbs_adjectives_and_adverbs(parser, line):
    assert_judged(parser, line)


@pytest.mark.parametrize(
    ("sentence", "word", "meant"),
    [
        ("er gehte", "gehte", "geht"),
        ("Gehte er?", "Gehte", "geht"),
        ("Schläfft er?", "Schläfft", "schläft"),
        ("der Hunnd schläft", "Hunnd", "Hund"),
        ("der Mensh schläft", "Mensh", "Mensch"),
        ("die Giraffee schläft", "Giraffee", "Giraffe"),
        ("die giraffe schläft", "giraffe", "Giraffe"),
    ],
)
def test_a_misspelling_stays_unknown_and_gets_its_suggestion(parser, sentence, word, meant):
    result = parser.parse(sentence)
    assert (result.count, result.unknown_words, result.guesses) == (0, [word], [])
    assert meant in result.why().unknown_words[0].suggestions


@pytest.mark.parametrize(
    ("sentence", "corrected"),
    [
        ("die Ozelot schläft", "der Ozelot schläft"),
        ("23 Ozelot schlafen", "23 Ozelote schlafen"),
        ("23 Wolfsdach schlafen", "23 Wolfsdächer schlafen"),
        ("der Dachs schlafen", "der Dachs schläft"),
        ("der Hunnd schläft", "der Hund schläft"),
    ],
)
def test_corrections_use_outside_words(parser, sentence, corrected):
    assert corrected in [" ".join(c.tokens) for c in parser.parse(sentence).why().corrections]


def test_the_output_says_what_was_looked_up_and_what_was_guessed(earley, write):
    arguments = "parse", write("g.fcfg", GRAMMAR), "Zoltans Giraffe schlaeft."
    assert earley(*arguments).out.splitlines()[1:4] == [
        '  from the outside lexicon: "Giraffe"',
        '  guessed: "Zoltans" is taken as a name',
        '  guessed: "schlaeft" stands for "schläft"',
    ]
    (data,) = earley(*arguments, "--format", "json").json
    assert data["outside_words"] == ["Zoltans", "Giraffe", "schlaeft"]
    assert data["guesses"][0] == {"word": "Zoltans", "note": "is taken as a name"}
    assert [each["tag"] for each in data["guessed_tags"]] == ["NAME", "V"]


def test_a_known_word_is_named_only_if_a_reading_needs_its_other_use(parser):
    assert parser.parse("der Dachs schläft").outside_words == ["Dachs"]
    assert parser.parse("der Dachs schlafen").outside_words == []


def test_suites_run_with_this_lexicon(earley, write):
    files = write("g.fcfg", GRAMMAR), write("s", "die Giraffe schläft")
    assert earley("test", *files).status == 0
    assert earley("test", *files, "--no-lexicon").status == 1
    assert run_suite(Grammar.from_string(GRAMMAR), ["die Giraffe schläft"])


def test_a_result_with_outside_words_can_be_pickled(parser):
    result = parser.parse("Zoltans Giraffe schläft")
    copy = pickle.loads(pickle.dumps(result))
    assert (list(map(str, copy)), copy.guesses) == (list(map(str, result)), result.guesses)


@pytest.mark.parametrize("text", ["", "-", "Ä-", "3.", "ß'", "\ud800 X", "Haus" * 500, "ss" * 39])
def test_odd_input_is_only_rejected(parser, text):
    assert parser.parse(text).why().count == 0
    assert not parser.parse([text, "", "auf"])


@pytest.mark.usefixtures("extra")
def test_a_damaged_word_list_is_made_again(monkeypatch, tmp_path):
    made = []
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(word_list, "sorted_text", lambda _: made.append(1) or b"gut\tadjective\n")
    monkeypatch.setattr(word_list, "classified", lambda: None)
    load = word_list._lines.__wrapped__
    assert load().values("gut") == load().values("gut") == ["adjective"]
    assert len(made) == 1
    (file,) = (tmp_path / "earley").iterdir()
    file.write_bytes(file.read_bytes().replace(b"gut", b"gux"))
    assert (load().values("gut"), len(made)) == (["adjective"], 2)


def test_a_sentence_of_known_words_loads_no_package(write, tmp_path):
    script = "import sys, earley, grammar\n"
    script += "assert earley.Parser(grammar.Grammar.load('g.fcfg')).parse('Der Hund geht.')\n"
    script += "assert not {'ablaut', 'simplemma'} & set(sys.modules)"
    write("g.fcfg", GRAMMAR)
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path), "PYTHONPATH": str(FOLDER.parent)}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)
