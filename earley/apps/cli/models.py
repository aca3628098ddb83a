"""Helpers for the commands that take a trained model instead of a grammar."""

import os
import re
from contextlib import suppress
from typing import TYPE_CHECKING

from earley.apps.cli.output import Status, note
from earley.authoring.reports import GuessedTag, ParseReport
from earley.render.wording.phrases import number_of
from fstruct import LimitError, Limits, ReadError

if TYPE_CHECKING:
    from earley.treebank import Evaluation, Model


def is_model(file: str) -> bool:
    """Return whether `file` is a trained model: it ends in .model, or begins like JSON.

    No grammar begins with a brace, so a grammar is never mistaken for JSON.
    """
    if file.endswith(".model"):  # even if its content is damaged
        return True
    if not os.path.isfile(file):  # reading from a pipe would use it up
        return False
    with suppress(OSError), open(file, "rb") as stream:
        return bool(re.match(rb'\s*\{\s*("|$)', stream.read(100)))
    return False


def report_tagged(
    model: "Model", sentence: str, exact: bool, trees: int, limits: Limits
) -> ParseReport:
    """Tag the words of `sentence` that have no tag, parse it with `model`, and return the report.

    A model gives only its best tree, so the count is 1 or 0, or None after an error.
    """
    from earley.treebank.tagged_input import doubtful_tag  # imported here to keep start-up short

    try:
        given = model.read(sentence, exact=exact)
    except ReadError as error:
        (problem,) = error.problems
        message = f"{problem.message}; {problem.hint}"
        return ParseReport(sentence, sentence.split(), None, error=message, is_unreadable=True)
    words = [word for word, _ in given]
    try:
        tagged = model.tag(given, limits=limits)
        tree = model.parse(tagged, limits=limits)
    except LimitError as error:
        return ParseReport(sentence, words, None, error=str(error))
    guesses = [GuessedTag(at, *tagged[at]) for at, (_, tag) in enumerate(given) if tag is None]
    warnings = []
    for word in dict.fromkeys(guess.word for guess in guesses):
        tag = doubtful_tag(word, model.tags)
        if tag and word not in model.words:
            warnings.append(f'"{word}" is read as one word, because the model has no tag "{tag}"')
    found = [tree] if tree else []
    return ParseReport(
        sentence,
        words,
        len(found),
        trees=found[:trees],
        unknown_tags=list(dict.fromkeys(tag for _, tag in tagged if tag not in model.tags)),
        guessed_tags=guesses,
        warnings=warnings,
    )


def status_of_scores(evaluation: "Evaluation", hint: str) -> Status:
    """Return the exit status after scoring. If sentences hit a limit, say so, and add `hint`."""
    predicted = evaluation.predicted_tags
    refused = max(evaluation.refused, predicted.refused if predicted else 0)
    if refused:
        note(f"{number_of(refused, 'sentence')} hit a limit and got no parse; {hint}.")
    return Status.LIMIT if refused else Status.OK
