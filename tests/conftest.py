import gc
import sys
from dataclasses import dataclass
from json import loads

import pytest
from hypothesis import HealthCheck, settings

from earley import Parser
from earley.apps.cli.main import run
from grammar import Grammar
from tests.support.tdl import configured, hpsg, tdl_file, typed  # noqa: F401  (fixtures)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# With the usual thresholds, a tenth of the run goes into scanning grammars and tables in use.
gc.set_threshold(100_000, 20, 100)


@pytest.fixture(scope="module", autouse=True)
def _small_heap():
    """Frees what earlier modules have left. The garbage collector then skips what is still live."""
    gc.collect()
    gc.freeze()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    """Give each worker one long run of tests, since neighbours share fixtures and caches.

    A worker that has finished takes tests from the end of another's run.
    """
    from xdist.scheduler import WorkStealingScheduling

    return WorkStealingScheduling(config, log) if config.getoption("dist") == "load" else None


@dataclass
class Answer:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return [loads(line) for line in self.out.splitlines()]


@pytest.fixture
def earley(capsys, monkeypatch):
    """Runs a command line in this process."""
    for name in ("COLUMNS", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Answer(status, *capsys.readouterr())

    return call


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file into an empty working folder, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write_file


@pytest.fixture(scope="module")
def german():
    """A parser for the bundled German grammar. Its tables stay warm within a module."""
    return Parser(Grammar.load("german"), lexicon=False)


@pytest.fixture
def quick_start(monkeypatch, tmp_path_factory):
    """Lets new processes share their bytecode, where they may not write it beside the source."""
    if sys.dont_write_bytecode:
        monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        monkeypatch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path_factory.getbasetemp() / "bytecode"))
