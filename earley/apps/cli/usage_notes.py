"""Notes about common mistakes at the command line. None of them changes a result."""

import os
import shlex
from collections.abc import Sequence
from pathlib import Path

from earley.apps.cli.output import note
from grammar import Grammar
from grammar.analysis.derivable import undefined_names

QUIT = frozenset([":q", "quit", "quit()", "exit", "exit()"])
_QUIT_OR_HELP = QUIT | {"q", "help", "?"}
_MOST_FAULTS = 3  # they come before each run's results, which they should not bury


def on_arguments(sentences: Sequence[str]) -> None:
    """Print a note if the arguments look like a file name, or like one unquoted sentence."""
    files = [each for each in sentences if Path(each).suffix and os.path.isfile(each)]
    if files:
        note(f"{files[0]} is taken as a sentence. To read that file, write --input {files[0]}")
    elif len(sentences) > 1 and all(len(sentence.split()) == 1 for sentence in sentences):
        together = " ".join(sentences)
        note(f'Each argument is one sentence. For a single one, use quotes: "{together}"')


def on_rejected_line(sentence: str) -> None:
    """Print a note if a line typed at the prompt asks to quit or for help, or is in quotes."""
    if sentence.lower() in _QUIT_OR_HELP:
        note("Each line is taken as a sentence. Ctrl-D ends.")
    elif len(sentence) > 2 and sentence[0] == sentence[-1] and sentence[0] in "'\"":
        note("A sentence needs no quotes here.")


def on_undefined_categories(grammar: Grammar, name: str) -> None:
    """Print a note about the first category that a rule uses but no rule defines.

    Such a grammar loads, as in NLTK, but the rule that uses the category never applies.
    """
    undefined = {} if grammar.is_typed else undefined_names(grammar)
    if undefined:
        symbol, rules = next(iter(undefined.items()))
        place = rules[0].source.place
        note(f"{place}: no rule defines the category {symbol}; try: earley check {name}")


def on_faults(grammar: Grammar, name: str) -> None:
    """Print the first few mistakes of a typed grammar. It loads without the faulty definitions."""
    faults = grammar.typed.problems if grammar.typed else ()
    for problem in faults[:_MOST_FAULTS]:
        note(f"warning: {problem.place}: {problem.message}")
    if faults:
        more = f"all {len(faults)} mistakes" if len(faults) > _MOST_FAULTS else "the details"
        note(f"Parsing goes on. For {more}, try: {shlex.join(['earley', 'check', name])}")


def on_failures(grammar: str, suites: Sequence[str], exact: bool, start: str | None) -> None:
    """Point from a suite that fails to the command that can mend it."""
    command = ["earley", "repair", grammar, *suites]
    if exact:
        command.append("--exact")
    if start:
        command += ["--start", start]
    note(f"To see what to change, try: {shlex.join(command)}")


def on_missing_probabilities(grammar: Grammar, name: str) -> None:
    if name.lower().endswith(".pcfg"):
        from grammar.checks import probabilities  # imported here to keep start-up short

        if probabilities.lacks_probabilities(grammar):
            note(f"warning: {name} has no probabilities; {probabilities.HOW_TO_WRITE}")
