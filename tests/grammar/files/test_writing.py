"""Several files are written all or none, and each stays the file that it was."""

import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from grammar.files.text import write_files
from tests.support.files import ROOT

OLD = {"a": b"the old a", "b": b"old b"}
NEW = {"a": b"new a", "b": b"the longer new b"}
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, owners and links")


@pytest.fixture(autouse=True)
def old_files(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    for name, data in OLD.items():
        Path(name).write_bytes(data)


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def fail_at(monkeypatch, writes, error):
    calls = []

    def fsync(descriptor):
        calls.append(descriptor)
        if len(calls) in writes:
            raise error

    monkeypatch.setattr(os, "fsync", fsync)


def run_writer(preparation):
    """Write the new files in a process of their own, and return it when it has ended."""
    imports = "import os, resource, signal\nfrom grammar.files.text import write_files"
    command = [sys.executable, "-B", "-c", f"{imports}\n{preparation}\nwrite_files({NEW})"]
    return subprocess.run(command, env={**os.environ, "PYTHONPATH": str(ROOT)}, capture_output=True)


def signal_at(write, name):
    return f"""signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
calls = iter(range(1, 9))
os.fsync = lambda _: next(calls) == {write} and os.kill(os.getpid(), signal.{name})"""


def test_files_are_written_and_no_copy_is_left():
    write_files({**NEW, "c": b"c"})
    assert folder() == {**NEW, "c": b"c"}


def test_a_thread_can_write():
    with ThreadPoolExecutor() as pool:
        pool.submit(write_files, NEW).result()
    assert folder() == NEW


@posix
def test_links_owner_and_mode_are_kept():
    os.link("a", "hard")
    os.symlink("b", "soft")
    os.chmod("b", 0o640)
    if os.geteuid() == 0:
        os.chown("b", 1234, 1234)
    before = os.stat("b")
    write_files({"a": NEW["a"], "soft": NEW["b"]})
    assert folder() == {**NEW, "hard": NEW["a"], "soft": NEW["b"]}
    assert os.path.islink("soft")
    assert os.stat("b")[:6] == before[:6]  # mode, inode, device, links, owner, group


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_between_two_files_ends_the_process_after_both(name):
    assert run_writer(signal_at(3, name)).returncode == -getattr(signal, name)
    assert folder() == NEW


@posix
def test_a_process_that_is_killed_leaves_a_copy_of_each_file():
    run_writer(signal_at(3, "SIGKILL"))
    assert {path.name[0]: path.read_bytes() for path in Path().glob("*.old")} == OLD


@pytest.mark.parametrize("write", [1, 2, 3, 4, 5])  # two copies, and then three files
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "full"), KeyboardInterrupt()], ids=repr)
def test_after_a_failure_all_is_as_before(monkeypatch, write, error):
    fail_at(monkeypatch, [write], error)
    with pytest.raises(type(error)):
        write_files({**NEW, "c": b"c"})
    assert folder() == OLD


@posix
def test_a_second_file_that_fits_only_in_part_is_put_back():
    done = run_writer("resource.setrlimit(resource.RLIMIT_FSIZE, (12, 12))")
    assert b"File too large: 'b'" in done.stderr
    assert folder() == OLD


@posix
def test_a_read_only_second_file_leaves_the_first_alone():
    os.chmod(".", 0o777)
    os.chmod("a", 0o666)
    os.chmod("b", 0o444)
    done = run_writer("if os.geteuid() == 0: os.seteuid(1234)")  # root may write anything
    assert b"Permission denied: 'b'" in done.stderr
    assert folder() == OLD


def test_a_file_that_cannot_be_put_back_keeps_its_copy(monkeypatch):
    fail_at(monkeypatch, [3, 4], OSError(errno.EIO, "the disk is broken"))
    with pytest.raises(OSError, match=r"broken; the old contents of a are in .*a\.\w+\.old"):
        write_files(NEW)
    assert [path.read_bytes() for path in Path().glob("*.old")] == [OLD["a"]]
