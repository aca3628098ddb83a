"""Helpers for `earley parse MODEL`, which parses with a trained model instead of a grammar."""

import os
import re
from contextlib import suppress
from typing import TYPE_CHECKING

from earley.reports.parsing import ParseReport
from fstruct import LimitError, Limits, ReadError

if TYPE_CHECKING:
    from earley.treebank import Model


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


def report_tagged(model: "Model", sentence: str, trees: int, limits: Limits) -> ParseReport:
    """Parse a sentence of word/TAG tokens with `model`, and return the report.

    A model gives only its best tree, so the count is 1 or 0, or None after an error.
    """
    from earley.treebank.model import read_tagged  # imported here to keep start-up short

    try:
        tagged = read_tagged(sentence)
    except ReadError as error:
        (problem,) = error.problems
        message = f"{problem.message}; {problem.hint}"
        return ParseReport(sentence, sentence.split(), None, error=message, is_unreadable=True)
    words = [word for word, _ in tagged]
    unknown = list(dict.fromkeys(tag for _, tag in tagged if tag not in model.tags))
    try:
        tree = model.parse(tagged, limits=limits)
    except LimitError as error:
        return ParseReport(sentence, words, None, error=str(error))
    found = [tree] if tree else []
    return ParseReport(sentence, words, len(found), trees=found[:trees], unknown_tags=unknown)
