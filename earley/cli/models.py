"""`earley parse MODEL`."""

import os
import re
from contextlib import suppress
from typing import TYPE_CHECKING

from earley.reports.parsing import ParseReport
from fstruct import LimitError, Limits, ReadError

if TYPE_CHECKING:
    from earley.treebank import Model


def is_model(file: str) -> bool:
    """A model is JSON, and no grammar begins with a brace."""
    if file.endswith(".model"):  # however damaged it is
        return True
    if not os.path.isfile(file):  # reading from a pipe would use it up
        return False
    with suppress(OSError), open(file, "rb") as stream:
        return bool(re.match(rb'\s*\{\s*("|$)', stream.read(100)))
    return False


def report_tagged(model: "Model", sentence: str, trees: int, limits: Limits) -> ParseReport:
    """A model gives its best tree alone, so the count is 1 or 0."""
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
