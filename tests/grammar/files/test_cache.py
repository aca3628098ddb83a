"""A grammar that comes from the cache must not differ from one that is read from its text."""

import pickle
import sys
from inspect import CO_NEWLOCALS
from pathlib import Path

import pytest

from earley import Parser
from earley.parsing.chart.quick_check import FOUND, QuickCheck
from fstruct import LimitError, Limits
from grammar import Grammar, GrammarError
from grammar.analysis.output_features import output_features
from grammar.files.cache import cache
from tests.support.files import ROOT

MAIN = """
%start S[MOOD=~ask]
%type oblique = acc | dat
%feature NUM = sg | pl
%define third = [PER=3, LIST=[a, 1], SHARED=(1)[X=?x], AGAIN->(1)]
%show NUM
%splice VP
S[OUT=?o] -> NP[NUM=?n, OUT=?o] VP[NUM=?n] ('!') [0.5]
NP[NUM=?n, OUT=?o] -> ADJ[NUM=?n]* N[NUM=?n, OUT=?o]
VP[NUM=?n] -> V[NUM=?n] | V[NUM=?n] 'and' VP[NUM=?n]
NP/NP ->
ADJ -> 'big' | 'very big' | ',{"":NaN},'
%include "words.fcfg"
"""
WORDS = """
%paradigm noun(stem, case)
    N[@third, NUM=sg, CASE=@case, OUT=[A=@stem]] -> '{stem}'
    N[NUM=pl, CASE=@case, +MANY] -> '{stem}s'
%end
%paradigm verb(stem)
    V[NUM=sg] -> '{stem}s'
    V[NUM=pl] -> '{stem}' | '{stem}' 'up'
%end
%use noun(dog, oblique)
%use noun(bär, nom)
%use verb(bark)
%use verb(dog)
%use verb(sleep)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch, write):
    """The cache folder, which also takes small grammars."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "FEWEST_ENTRIES", 1)
    write("main.fcfg", MAIN)
    write("words.fcfg", WORDS)
    return tmp_path / "cache" / "earley"


def is_from_cache(grammar):
    return not isinstance(grammar.rules, tuple)


def read_twice(name="main.fcfg"):
    read, stored = Grammar.load(name), Grammar.load(name)
    assert not is_from_cache(read)
    assert is_from_cache(stored)
    return read, stored


def details(rule):
    origin = rule.origin and (rule.origin[1:], str(rule.origin.pattern), rule.origin.pattern.size)
    written = rule.as_written
    return rule, rule.graph, rule.source, rule.variables, rule.is_plain, origin, written.source


def sharing(grammar):
    first = {}
    return [first.setdefault(id(rule.graph), at) for at, rule in enumerate(grammar.rules)]


def assert_the_same(read, stored):
    assert list(map(details, stored.rules)) == list(map(details, read.rules))
    assert sharing(stored) == sharing(read)
    for table in ("by_mother", "by_first_daughter", "phrasal_rules", "phrases"):
        assert list(getattr(stored, table).items()) == list(getattr(read, table).items())
    assert list(stored.words) == list(read.words)
    settings = vars(read).keys() - {"samples", "_words"}
    assert {key: vars(stored)[key] for key in settings} == {k: vars(read)[k] for k in settings}
    assert (stored.list_names, stored.costs) == (read.list_names, read.costs)

    assert len(stored.samples) < len(read.rules)
    assert output_features(stored) == output_features(read)
    few, every = QuickCheck(stored.samples), QuickCheck(read.rules)
    for rule in read.rules[::50] + stored.samples:
        assert few.mask(rule.graph, FOUND) == every.mask(rule.graph, FOUND)


def test_the_stored_grammar_is_the_one_that_was_read(folder):
    assert_the_same(*read_twice())


def test_stored_rules_behave_like_a_tuple(folder):
    read, stored = read_twice()
    lazy, rules = stored.rules, read.rules
    last = lazy[-1]
    assert (len(lazy), last, lazy[2:9:3]) == (len(rules), rules[-1], rules[2:9:3])
    assert last is lazy[len(lazy) - 1] is list(lazy)[-1] is next(reversed(lazy))
    assert (lazy, rules, hash(lazy), repr(lazy)) == (rules, lazy, hash(rules), repr(rules))
    assert lazy + rules == rules + lazy == lazy + lazy
    assert (stored, hash(stored), str(stored)) == (read, hash(read), str(read))
    with pytest.raises(IndexError):
        lazy[len(rules)]


def test_a_stored_grammar_can_go_to_another_process(folder):
    read, stored = read_twice()
    copy = pickle.loads(pickle.dumps(stored))
    assert Parser(copy).parse("very big dogs bark up").count == 1
    assert copy == read


@pytest.mark.large
def test_a_large_lexicon_is_stored_whole_and_a_sentence_builds_few_entries(folder, monkeypatch):
    read, stored = read_twice("german")
    assert_the_same(read, stored)
    stored = Grammar.load("german")
    monkeypatch.undo()  # the usual cache folder has the outside lexicon's list of words
    parser = Parser(stored)
    assert list(parser.parse("Der Hund schläft."))
    assert list(parser.parse("Der Hundekuchen schläft."))
    assert len(stored.rules._built) < len(stored.rules) / 20


def test_a_change_in_an_included_file_is_seen(folder, write):
    read_twice()
    write("words.fcfg", WORDS.replace("sleep", "sweep"))
    assert all("sweeps" in grammar.words for grammar in read_twice())
    assert len(list(folder.glob("*.grammar"))) == 1


def test_mistakes_and_limits_are_reported_as_without_a_cache(folder, write):
    read_twice()
    with pytest.raises(LimitError, match="expand more than 5 times"):
        Grammar.load("main.fcfg", limits=Limits(max_expansion=5))
    write("words.fcfg", WORDS + "%use noun(cat)")
    for _ in range(2):
        with pytest.raises(GrammarError, match="noun takes 2 arguments"):
            Grammar.load("main.fcfg")


def test_another_reader_does_not_use_the_file(folder, monkeypatch):
    read_twice()
    monkeypatch.setattr(cache, "_code_checksum", lambda: b"another")
    read_twice()


def test_the_checksum_covers_all_code_that_runs_to_read_and_store_a_grammar(folder, write):
    files = set()

    def note(frame, event, _):
        if event == "call" and frame.f_code.co_flags & CO_NEWLOCALS:  # a function, not an import
            files.add(frame.f_code.co_filename)

    sys.setprofile(note)
    try:
        read_twice()
    finally:
        sys.setprofile(None)
    packages = tuple(str(ROOT / name) for name in ("earley", "fstruct", "grammar"))
    used = {Path(file) for file in files if file.startswith(packages)}
    notations = {*ROOT.glob("fstruct/**/*.lark"), *ROOT.glob("grammar/**/*.lark")}
    assert len(used) > 20
    assert used | notations <= set(cache._code_files())


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"bark", b"park")],
)
def test_a_damaged_file_is_replaced(folder, damage):
    read, _ = read_twice()
    (file,) = folder.glob("*.grammar")
    file.write_bytes(damage(file.read_bytes()))
    assert read_twice() == (read, read)


def test_a_folder_that_cannot_be_made_does_no_harm(folder):
    folder.parent.write_text("a file")
    assert Grammar.load("main.fcfg") == Grammar.load("main.fcfg")


def test_a_grammar_with_terms_is_read_each_time(folder, write):
    write("words.fcfg", WORDS + "V[SEM=<\\x.run(x)>] -> 'run'")
    assert not any(is_from_cache(Grammar.load("main.fcfg")) for _ in range(2))


def test_only_the_latest_grammars_are_kept(folder, write):
    for number in range(12):
        Grammar.load(write(f"{number}.fcfg", MAIN))
    assert len(list(folder.glob("*.grammar"))) == 8


def test_cleaning_up_leaves_other_files_in_the_folder(folder, write):
    mine = write("cache/earley/mine.grammar", "S -> 'a'")
    for number in range(9):
        Grammar.load(write(f"{number}.fcfg", MAIN))
    assert Path(mine).exists()
