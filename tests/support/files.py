"""Where the tests find their grammars."""

import os
from pathlib import Path

import pytest

from earley import Parser
from grammar import Grammar

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "cases"
CORPORA = ROOT / os.environ.get("EARLEY_CORPORA", "../shared/corpora")


def corpus(name):
    """A file or folder of other people's data. Skips the test where it is missing."""
    if not (CORPORA / name).exists():
        pytest.skip("the corpora are missing; EARLEY_CORPORA names their folder")
    return CORPORA / name


def case_parser(name):
    return Parser(Grammar.load(CASES / name))


def parser_for(text, **options):
    return Parser(Grammar.from_string(text), **options)
