"""`earley evaluate`."""

from dataclasses import asdict

import click

from earley.apps.cli import options, overwriting
from earley.apps.cli.destination import Destination, destination
from earley.apps.cli.output import Status, note, show_json, usage_error, with_progress
from earley.render.documents.scores import score_blocks
from earley.render.wording.phrases import number_of
from earley.treebank import Evaluation, Model, evaluate, read_treebank
from earley.treebank.reader import bracket_files
from fstruct import Limits


@click.command(epilog=options.LIMITS_HELP)
@click.argument("name", metavar="MODEL")
@options.treebanks
@options.number("--max-length", 1, 100, "Leave out sentences of more than N tokens.")
@options.function_mark
@options.encoding
@options.limits
@destination("json")
def command(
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
    return status_of_scores(evaluation, "raise --max-chart-size, or lower --max-length")


def status_of_scores(evaluation: Evaluation, hint: str) -> Status:
    """Return the exit status after scoring. If sentences hit a limit, say so, and add `hint`."""
    predicted = evaluation.predicted_tags
    refused = max(evaluation.refused, predicted.refused if predicted else 0)
    if refused:
        note(f"{number_of(refused, 'sentence')} hit a limit and got no parse; {hint}.")
    return Status.LIMIT if refused else Status.OK
