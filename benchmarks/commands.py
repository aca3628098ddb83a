"""Times whole commands that a user waits for, each beside a peer.

The commands run in turns, with compiled bytecode and with a cache folder of their own. A time is
the least CPU time of the runs. It needs a system with `os.wait4`, such as Linux or macOS.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from common import corpus, print_table

IMPORTS = ["-c", "import click, lark, rich.console"]
NLTK_LOADS = (
    "import sys; from nltk.grammar import FeatureGrammar;"
    "FeatureGrammar.fromstring(open(sys.argv[1], encoding='latin-1').read())"
)


class Job(NamedTuple):
    """The arguments for Python. Before a run that `is_first`, the cached grammars are removed."""

    title: str
    arguments: list[str]
    is_first: bool = False


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def earley(*arguments: str) -> list[str]:
    return ["-m", "earley", *arguments]


def run(job: Job, folder: Path) -> Cost:
    for file in folder.glob("earley/*.grammar") if job.is_first else ():
        file.unlink()
    environment = {**os.environ, "XDG_CACHE_HOME": str(folder), "PYTHONPYCACHEPREFIX": str(folder)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command, nowhere = [sys.executable, *job.arguments], subprocess.DEVNULL
    with subprocess.Popen(command, env=environment, stdout=nowhere, stderr=nowhere) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 1), job.title  # 1: a rejected sentence
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6)


def compare(peer: Job, jobs: list[Job], runs: int, folder: Path) -> None:
    rounds = [[run(job, folder) for job in [peer, *jobs]] for _ in range(runs)]
    best = [min(costs) for costs in zip(*rounds, strict=True)]
    rows = (
        [job.title, f"{seconds:.2f} s", f"{seconds / best[0].seconds:.2f}", f"{megabytes:.0f} MB"]
        for job, (seconds, megabytes) in zip([peer, *jobs], best, strict=True)
    )
    print_table(["Command", "Time", "Ratio", "Peak memory"], rows)
    print()


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--runs", type=int, default=5, help="the first also compiles bytecode")
    runs = options.parse_args().runs
    parse = earley("parse", "german", "Der Hund schläft.")
    german = [
        Job("parse german, the first run", parse, is_first=True),
        Job("parse german", parse),
        Job("why german", earley("why", "german", "Der Hunde schläft.")),
        Job("generate german", earley("generate", "german")),
        Job("generate german --random", earley("generate", "german", "--random", "--seed", "1")),
    ]
    with tempfile.TemporaryDirectory() as folder:
        compare(Job("Python imports click, lark and rich", IMPORTS), german, runs, Path(folder))
        alvey = str(corpus("large/alvey.fcfg"))
        drawing = [
            Job(
                f"generate --random --seed {seed}",
                earley("generate", alvey, "--random", "--seed", seed),
            )
            for seed in "123"
        ]
        compare(Job("NLTK only loads Alvey", ["-c", NLTK_LOADS, alvey]), drawing, 2, Path(folder))


if __name__ == "__main__":
    main()
