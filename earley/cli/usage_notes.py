"""Notes on the usual slips at the command line. None of them changes a result."""

import os
from collections.abc import Sequence
from pathlib import Path

from earley.cli.output import note
from grammar import Grammar
from grammar.analysis.derivable import undefined_names

_WAYS_OUT = frozenset(["q", ":q", "quit", "quit()", "exit", "exit()", "help", "?"])


def on_arguments(sentences: Sequence[str]) -> None:
    files = [each for each in sentences if Path(each).suffix and os.path.isfile(each)]
    if files:
        note(f"{files[0]} is taken as a sentence. To read that file, write --input {files[0]}")
    elif len(sentences) > 1 and all(len(sentence.split()) == 1 for sentence in sentences):
        together = " ".join(sentences)
        note(f'Each argument is one sentence. For a single one, use quotes: "{together}"')


def on_rejected_line(sentence: str) -> None:
    """For the prompt."""
    if sentence.lower() in _WAYS_OUT:
        note("Each line is taken as a sentence. Ctrl-D ends.")
    elif len(sentence) > 2 and sentence[0] == sentence[-1] and sentence[0] in "'\"":
        note("A sentence needs no quotes here.")


def on_undefined_categories(grammar: Grammar, name: str) -> None:
    """Such a grammar loads, as in NLTK, but the rule never applies."""
    if undefined := undefined_names(grammar):
        symbol, rules = next(iter(undefined.items()))
        place = rules[0].source.place
        note(f"{place}: no rule defines the category {symbol}; try: earley check {name}")
