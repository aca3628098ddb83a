"""Fixtures that write small typed grammars. `conftest.py` offers them to all tests."""

import pytest

from earley import Parser
from grammar import Grammar

LISTS = """
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
sign := *top* & [ STEM list, ARGS list, CAT *top* ].
"""
SECTIONS = {"rules": "rule", "lexical_rules": "lex-rule", "entries": "lex-entry"}


def tdl_text(types="", root="root := sign.", **sections):
    """A whole grammar in one file. `types` begins in line 1."""
    parts = [types, LISTS]
    for name, text in sections.items():
        parts.append(f":begin :instance :status {SECTIONS[name]}.\n{text}\n:end :instance.")
    return "\n".join([*parts, f":begin :instance.\n{root}\n:end :instance.\n"])


@pytest.fixture
def tdl_file(write):
    return lambda *arguments, **sections: write("g.tdl", tdl_text(*arguments, **sections))


@pytest.fixture
def typed(tdl_file):
    return lambda *arguments, **sections: Grammar.load(tdl_file(*arguments, **sections))


@pytest.fixture
def configured(write):
    """Writes a grammar with a configuration, and returns its folder."""

    def write_grammar(settings, *arguments, **sections):
        write("g/top.tdl", tdl_text(*arguments, **sections))
        usual = 'grammar-top := "../top.tdl".\ndeleted-daughters := ARGS.\n'
        write("g/ace/config.tdl", usual + settings)
        return "g"

    return write_grammar


@pytest.fixture(scope="module")
def hpsg():
    return Parser(Grammar.load("imperative-hpsg"))
