"""`earley generate` and `earley transform`, which print data for other commands to read."""

from itertools import islice
from random import Random

import click

from earley.apps.cli import options
from earley.apps.cli.destination import data_output
from earley.apps.cli.loading import GrammarSource
from earley.apps.cli.output import Status, note, show
from earley.authoring.generation import draws, sentences
from earley.render.wording.phrases import number_of
from fstruct.errors import visible
from grammar.grammar import require_untyped
from grammar.transforms import TRANSFORMS, transform_with_notes


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@options.number("--limit", 0, 20, "Print at most N sentences.")
@options.number("--max-length", 0, 30, "Print none with more than N words.")
@options.flag("--random", "Draw them by chance.", "at_random")
@options.flag("--repeats", "Draw by chance, and let a sentence come again.")
@click.option(
    "--seed", type=int, metavar="N", help="With --random, the same N gives the same ones."
)
@data_output("results")
def command(
    source: GrammarSource,
    limit: int,
    max_length: int,
    at_random: bool,
    repeats: bool,
    seed: int | None,
) -> Status:
    """Print sentences that a grammar accepts, shortest first.

    Read them to see what it accepts that it should not.
    """
    at_random = at_random or repeats
    if seed is not None and not at_random:
        note("--seed has no effect without --random.")
    chance = Random(seed) if at_random else None
    grammar = source.load()
    require_untyped(grammar, "generate")
    source.note_undefined(grammar)
    printed = 0
    if chance and repeats:
        for sentence in islice(draws(grammar, max_length, chance, source.limits), limit):
            show([visible(sentence)])
            printed += 1
        if printed < limit:
            note(f"Drawing found no further sentence within --max-length {max_length}.")
        return Status.OK
    stream = sentences(grammar, limit, max_length, chance, source.limits)
    try:
        while True:
            show([visible(next(stream))])
            printed += 1
    except StopIteration as end:
        is_whole_language = end.value
    if is_whole_language:
        note(f"The grammar accepts {number_of(printed, 'sentence')}.")
    elif printed < limit:
        what = "others" if printed else "sentences"
        note(f"There are no {what} within --max-length {max_length}.")
    return Status.OK


@click.command(epilog=options.LIMITS_HELP)
@options.grammar
@click.argument(
    "names", metavar="NAME...", nargs=-1, required=True, type=click.Choice(list(TRANSFORMS))
)
@data_output("grammar")
def transform_command(source: GrammarSource, names: tuple[str, ...]) -> Status:
    """Print a grammar after one or more transforms.

    \b
      remove-epsilon          no empty rules
      remove-left-recursion   direct or indirect
      left-factor             no two rules of a category begin alike
      cnf                     Chomsky normal form
      binarize-l              at most two daughters, grouped from the left
      binarize-r2, -r1, -r0   from the right, down to two, one or no daughter
      backbone                no features

    All but the last accept the same sentences as before, with the same probabilities.
    """
    after, notes = transform_with_notes(source.load(), names)
    for text in notes:
        note(text)
    show([str(after).removesuffix("\n")])
    return Status.OK
