"""`earley train`."""

import time
from pathlib import Path

import click

from earley.cli import options
from earley.cli.destination import check_target
from earley.cli.output import Status, note, with_progress
from earley.render.wording import number_of
from earley.treebank import induce_pcfg, read_treebank, train
from earley.treebank.greedy.classifiers import CLASSIFIERS
from earley.treebank.model import PCFG
from earley.treebank.reader import bracket_files
from earley.treebank.training import STRATEGIES, require_scikit_learn
from fstruct import Limits
from grammar.files.text import write_text
from grammar.transforms.binarization import STYLES


@click.command(epilog=options.LIMITS_HELP)
@options.treebanks
@click.option("--output", "file", metavar="MODEL", required=True, help="The file to write.")
@click.option(
    "--strategy",
    type=click.Choice(STRATEGIES),
    metavar="NAME",
    help="left-corner (default), shift-reduce, top-down or pcfg.",
)
@click.option("--binarization", type=click.Choice(list(STYLES)), help="Default: r2.")
@click.option(
    "--classifier",
    type=click.Choice(list(CLASSIFIERS)),
    help="Default: linear, which also sees the words.",
)
@options.function_mark
@options.limits
def command(
    treebanks: tuple[str, ...], file: str, function_mark: str, limits: Limits, **given: str | None
) -> Status:
    """Learn a parser from trees in Penn brackets.

    A TREEBANK is a file, or a folder of them. If MODEL ends in .pcfg, it becomes an ordinary
    grammar with probabilities.
    """
    chosen = {name: value for name, value in given.items() if value}
    ending = Path(file).suffix.lower()
    if ending in (".cfg", ".fcfg"):
        raise click.UsageError("a learnt grammar ends in .pcfg; call any other model X.model")
    is_grammar = ending == ".pcfg"
    is_pcfg = is_grammar or chosen.get("strategy") == PCFG
    if is_pcfg and chosen not in ({}, {"strategy": PCFG}):
        raise click.UsageError("a PCFG takes no other strategy, no binarization and no classifier")
    if not is_pcfg:
        require_scikit_learn()
    check_target(file, list(map(str, bracket_files(treebanks))))
    start = time.monotonic()
    trees = read_treebank(*treebanks, limits=limits, function_mark=function_mark)
    note(f"Learning from {number_of(len(trees), 'tree')}.")
    if is_grammar:
        write_text(file, str(induce_pcfg(trees)))
    else:
        train(trees, progress=with_progress, **chosen).save(file)
    note(f"Wrote {file} after {time.monotonic() - start:.0f} s.")
    return Status.OK
