"""Which words are forms of one word must not depend on how the grammar reached the parser."""

import pickle

import nltk
import pytest

from earley import Parser
from earley.nltk import from_nltk
from grammar import Grammar, Rule, transform
from grammar.files.cache.cache import FEWEST_ENTRIES

RULES = """S -> NP[NUM=?n] V[NUM=?n]
NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n]
Det[NUM=pl] -> 'these'
V[NUM=pl] -> 'bark'
"""
LISTED = RULES + "N[NUM=sg] -> 'child' | 'dog'\nN[NUM=pl] -> 'children' | 'dogs'"
PARADIGMS = f"""{RULES}%paradigm noun(one, many)
N[NUM=sg] -> '{{one}}'
N[NUM=pl] -> '{{many}}'
%end
%use noun(moose, elks)
%use noun(mouse, mice)
"""


def with_new_rules(grammar):
    return grammar.with_rules(Rule(rule.name, rule.body, rule.graph) for rule in grammar.rules)


KEEP_PARADIGMS = {
    "text": lambda grammar: grammar,
    "pickled": lambda grammar: pickle.loads(pickle.dumps(grammar)),
    "with_rules": lambda grammar: grammar.with_rules(grammar.rules),
    "binarized": lambda grammar: transform(grammar, "binarize-l"),
    "cnf": lambda grammar: transform(grammar, "cnf"),
}
LOSE_PARADIGMS = {
    "nltk": lambda _: from_nltk(nltk.grammar.FeatureGrammar.fromstring(LISTED)),
    "built in Python": with_new_rules,
}
CONVERSIONS = KEEP_PARADIGMS | LOSE_PARADIGMS


def best_words(grammar, sentence):
    diagnosis = Parser(grammar).parse(sentence).why()
    return diagnosis.corrections[0].changes[0].words


@pytest.mark.parametrize("convert", CONVERSIONS.values(), ids=CONVERSIONS)
def test_a_word_is_replaced_by_the_form_that_looks_related(convert):
    assert best_words(convert(Grammar.from_string(LISTED)), "these dog bark") == ("dogs",)


@pytest.mark.parametrize("convert", KEEP_PARADIGMS.values(), ids=KEEP_PARADIGMS)
def test_a_word_is_replaced_by_a_form_of_its_own_paradigm(convert):
    assert best_words(convert(Grammar.from_string(PARADIGMS)), "these moose bark") == ("elks",)


def test_the_words_of_one_line_of_bnf_are_no_paradigm():
    text = "<s> ::= these <n> bark | a <one>\n<n> ::= children | dogs\n<one> ::= child | dog"
    assert best_words(Grammar.from_string(text), "these dog bark")[0] == "dogs"


def test_a_cached_grammar_keeps_its_paradigms(monkeypatch, tmp_path, write):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    uses = "".join(f"%use noun(a{n}, b{n})\n" for n in range(FEWEST_ENTRIES // 2))
    file = write("g.fcfg", PARADIGMS + uses)
    Grammar.load(file)
    assert list((tmp_path / "cache").rglob("*.grammar"))
    assert best_words(Grammar.load(file), "these moose bark") == ("elks",)
