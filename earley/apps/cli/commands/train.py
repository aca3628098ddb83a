"""`earley train` and `earley evaluate`."""

import time
from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from earley.apps.cli import options, overwriting
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.output import Status, note, show, show_json, usage_error, width, with_progress
from earley.render.documents.reports import score_blocks
from earley.render.formats import terminal
from earley.render.wording.phrases import number_of
from earley.treebank import Evaluation, Model, evaluate, induce_pcfg, read_treebank, train
from earley.treebank.greedy.classifiers import CLASSIFIERS
from earley.treebank.model import PCFG
from earley.treebank.reader import bracket_files
from earley.treebank.training import STRATEGIES, require_scikit_learn
from fstruct import Limits
from grammar.transforms.binarization import STYLES


@click.command(epilog=options.LIMITS_HELP)
@options.treebanks
@click.option("--output", "file", metavar="MODEL", required=True, help="The file to write.")
@options.choice(
    "--strategy", "NAME", STRATEGIES, "left-corner (default), shift-reduce, top-down or pcfg."
)
@options.choice("--binarization", None, STYLES, "Default: r2.")
@options.choice("--classifier", None, CLASSIFIERS, "Default: linear, which also sees the words.")
@click.option(
    "--held-out",
    metavar="TREEBANK",
    multiple=True,
    help="Then score the tagger and the parser on these other trees.",
)
@options.flag("--seen-words-only", "For X.pcfg: keep no probability for unseen words.")
@options.function_mark
@options.encoding
@options.limits
def command(
    treebanks: tuple[str, ...],
    file: str,
    held_out: tuple[str, ...],
    seen_words_only: bool,
    function_mark: str,
    encoding: str | None,
    limits: Limits,
    **given: str | None,
) -> Status:
    """Learn a tagger and a parser from trees in Penn brackets.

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
    if seen_words_only and not is_grammar:
        raise click.UsageError("--seen-words-only is for a grammar: --output X.pcfg")
    if held_out and is_grammar:
        raise click.UsageError("--held-out scores a model: use --strategy pcfg --output X.model")
    if not is_pcfg:
        require_scikit_learn()
    overwriting.announce(file)
    overwriting.protect(bracket_files((*treebanks, *held_out)))
    if not is_grammar:
        overwriting.check_replaceable(file, "model")  # before the long work
    start = time.monotonic()
    read = partial(read_treebank, limits=limits, function_mark=function_mark, encoding=encoding)
    trees = read(*treebanks)
    tests = read(*held_out) if held_out else []
    note(f"Learning from {number_of(len(trees), 'tree')}.")
    if is_grammar:
        overwriting.write(
            file, "grammar", str(induce_pcfg(trees, unseen_words=not seen_words_only))
        )
    else:
        model = train(trees, progress=with_progress, **chosen)
        model.save(file)
    note(f"Wrote {file} after {time.monotonic() - start:.0f} s.")
    if is_grammar:
        return Status.OK
    if not held_out:
        note(f"To score its tagger and its parser on other trees: earley evaluate {file} TREEBANK")
        return Status.OK
    repeated = len(set(map(str, trees)) & set(map(str, tests)))
    if repeated:
        note(f"It has learnt from {repeated} of the held-out trees, which raises the scores.")
    evaluation = evaluate(model, with_progress(tests, len(tests), "Parsing"), limits=limits)
    show(terminal.lines(score_blocks(evaluation), width()))
    return _status_of_scores(evaluation, "raise --max-chart-size")


@click.command(epilog=options.LIMITS_HELP)
@click.argument("name", metavar="MODEL")
@options.treebanks
@options.number("--max-length", 1, 100, "Leave out sentences of more than N tokens.")
@options.function_mark
@options.encoding
@options.limits
@destination("json")
def evaluate_command(
    name: str,
    treebanks: tuple[str, ...],
    max_length: int,
    function_mark: str,
    encoding: str | None,
    limits: Limits,
    out: Destination,
) -> Status:
    """Score a model on trees that it was not trained on.

    It parses with the treebank's own (gold) tags, and with those that its tagger predicts. The
    scores follow evalb's conventions.
    """
    model = Model.load(name, limits=limits)
    trees = read_treebank(*treebanks, limits=limits, function_mark=function_mark, encoding=encoding)
    overwriting.protect(bracket_files(treebanks))
    if all(tree.span[1] > max_length for tree in trees):
        raise usage_error(f"each sentence has more than {max_length} tokens", "raise --max-length")
    steps = with_progress(trees, len(trees), "Parsing")
    evaluation = evaluate(model, steps, max_length=max_length, limits=limits)
    if out.form == "json":
        show_json(asdict(evaluation))
    else:
        out.show(score_blocks(evaluation))
    if not model.has_tagger:
        note("This model is too old to guess tags; train it again to score predicted tags too.")
    return _status_of_scores(evaluation, "raise --max-chart-size, or lower --max-length")


def _status_of_scores(evaluation: Evaluation, hint: str) -> Status:
    """Return the exit status after scoring. If sentences hit a limit, say so, and add `hint`."""
    predicted = evaluation.predicted_tags
    refused = max(evaluation.refused, predicted.refused if predicted else 0)
    if refused:
        note(f"{number_of(refused, 'sentence')} hit a limit and got no parse; {hint}.")
    return Status.LIMIT if refused else Status.OK
