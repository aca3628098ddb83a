"""The cache of lark's tables saves time, and nothing in it can run code or break a parser."""

import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import lark
import pytest

from fstruct.notation.parser import lalr_parser


class Adder(lark.Transformer):
    def total(self, numbers):
        return sum(map(int, numbers))


class MakesMarker:
    """Loading a pickle of this creates the file `marker`."""

    def __init__(self, marker):
        self.marker = marker

    def __reduce__(self):
        return Path.touch, (self.marker,)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "earley"


@pytest.fixture
def builds(monkeypatch):
    """Gets one entry each time that lark builds tables."""
    calls, build = [], lark.Lark.__init__

    def counted(self, *arguments, **options):
        calls.append(arguments)
        build(self, *arguments, **options)

    monkeypatch.setattr(lark.Lark, "__init__", counted)
    return calls


def add(folder, sign="+"):
    file = folder.parent / f"sum-{ord(sign)}.lark"
    if not file.exists():
        file.write_text(f'total: NUMBER ("{sign}" NUMBER)*\nNUMBER: /[0-9]+/', encoding="utf-8")
    return lalr_parser([file], "total", Adder()).parse(f"1{sign}2{sign}39")


def test_the_tables_are_built_once(folder, builds):
    assert [add(folder), add(folder), len(builds)] == [42, 42, 1]


@pytest.mark.parametrize("keeps_first_line", [False, True])
def test_a_pickle_in_the_cache_is_never_loaded(folder, keeps_first_line):
    marker = folder.parent / "marker"
    pickled = pickle.dumps(MakesMarker(marker))
    add(folder)
    (file,) = folder.iterdir()
    first_line = file.read_bytes().splitlines(keepends=True)[0]
    file.write_bytes(first_line * keeps_first_line + pickled)
    assert add(folder) == 42
    assert not marker.exists()
    pickle.loads(pickled)
    assert marker.exists()


@pytest.mark.parametrize(
    "damage",
    [
        lambda _: b"",
        lambda good: good[: len(good) // 2],
        lambda good: good.replace(b"[0-9]", b"[0-8]"),
        lambda _: bytes(range(256)),
    ],
    ids=["empty", "truncated", "one digit changed", "foreign"],
)
def test_a_damaged_cache_is_replaced_silently(folder, builds, damage, capfd):
    add(folder)
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [add(folder), add(folder), len(builds)] == [42, 42, 2]
    assert capfd.readouterr() == ("", "")


def test_another_grammar_or_version_gets_its_own_tables(folder, builds, monkeypatch):
    assert [add(folder), add(folder, "&"), len(builds)] == [42, 42, 2]
    monkeypatch.setattr("lark.__version__", "0.0")
    assert [add(folder, "&"), len(builds)] == [42, 3]
    monkeypatch.setattr("sys.version", "0.0")
    assert [add(folder, "&"), len(builds)] == [42, 4]


@pytest.mark.parametrize("make", [Path.mkdir, getattr(os, "mkfifo", Path.touch)])
def test_something_else_in_the_place_of_the_file_does_no_harm(folder, make):
    add(folder)
    (file,) = folder.iterdir()
    file.unlink()
    make(file)
    assert add(folder) == 42
    assert list(folder.iterdir()) == [file]


def test_a_folder_that_cannot_be_made_does_no_harm(folder):
    folder.touch()
    assert add(folder) == 42


def test_writers_at_the_same_time_leave_one_good_file(folder, builds):
    add(folder)
    (file,) = folder.iterdir()
    file.unlink()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(add, [folder] * 4)) == [42] * 4
    builds.clear()
    assert [add(folder), builds, list(folder.iterdir())] == [42, [], [file]]
