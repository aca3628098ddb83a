"""Learnt grammars on words that their treebank does not have, and how typed text is cut."""

import pickle

import pytest

from earley import Parser
from earley.parsing.words.treebank_tokens import treebank_tokens
from earley.treebank import induce_pcfg, read_treebank
from grammar import Grammar
from tests.support.files import ROOT

STORED = ROOT / "tests" / "stored"
TREES = read_treebank(STORED / "tiny.mrg")
CLASSES = """%lexicon word-classes
S -> N [0.6] | V [0.4]
N -> 'dog' [0.5] | '<unseen>' [0.3] | '<unseen:capital>' [0.2]
V -> '<unseen:lower:ing>' [0.9] | '<unseen:lower:g>' [0.1]
"""
PENN = {"The", "Ada", "said", "U.S.", "n't", "'s", "``", "''", "-LRB-", "-RRB-", ".", ",", "$", "%"}


def test_a_stored_grammar_with_word_classes_still_parses_an_unseen_word():
    parser = Parser(Grammar.from_string((STORED / "word-classes.pcfg").read_text()))
    for copy in (parser, pickle.loads(pickle.dumps(parser))):
        result = copy.parse("The wug barks.")
        assert [str(tree) for tree in result] == [
            "(TOP (S (NP (DT The) (NN wug)) (VP (VBZ barks)) (FULL_STOP .)))"
        ]
        assert result.outside_words == ["wug"]


def test_word_classes_are_written_and_each_category_still_sums_to_1():
    grammar = Grammar.from_string(str(induce_pcfg(TREES, unseen_words=True)))
    for name in {rule.name for rule in grammar.rules}:
        assert sum(r.probability for r in grammar.rules if r.name == name) == pytest.approx(1)
    assert Parser(grammar).parse("The wug blorks.")
    assert not Parser(grammar, lexicon=False).parse("The wug blorks.")
    assert not Parser(induce_pcfg(TREES)).parse("The wug blorks.")


@pytest.mark.parametrize(
    ("word", "probability"),
    [
        ("dog", 0.6 * 0.5),
        ("blorking", 0.4 * 0.9),
        ("wug", 0.4 * 0.1),
        ("Byron", 0.6 * 0.2),
        ("42", 0.6 * 0.3),
    ],
)
def test_an_unseen_word_has_the_probability_of_its_narrowest_class(word, probability):
    (tree,) = Parser(Grammar.from_string(CLASSES)).parse(word)
    assert tree.probability == pytest.approx(probability)


def test_an_unseen_word_leaves_the_unwritten_probabilities_as_they_are():
    text = "%lexicon word-classes\nS -> N N [1]\nN -> 'dog' | '<unseen>' [0.2]"
    (tree,) = Parser(Grammar.from_string(text)).parse("dog wug")
    assert tree.probability == pytest.approx(0.8 * 0.2)


def test_an_ending_that_many_rare_words_have_becomes_a_class(write):
    text = "".join(f"(X (VBG {c * 2}ing)) (X (NNS {c * 2}ers))" for c in "abcdefghijklmnopqrst")
    parser = Parser(induce_pcfg(read_treebank(write("t.mrg", text)), unseen_words=True))
    assert [str(tree) for tree in parser.parse("blorking")] == ["(TOP (X (VBG blorking)))"]
    assert parser.parse("wug").count == 2


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Ada's dog doesn’t bark.", "Ada 's dog does n't bark ."),
        ('Ada said, "Go (now)."', "Ada said , `` Go -LRB- now -RRB- . ''"),
        ("Prof. Byron left the U.S. in 1987.", "Prof. Byron left the U.S. in 1987 ."),
        ("$3.50, or -2%, of 1,000", "$ 3.50 , or -2 % , of 1,000"),
        ("well-known--and old", "well-known -- and old"),
        ("`` Ada 's '' .", "`` Ada 's '' ."),
    ],
)
def test_text_is_cut_as_the_penn_treebank_cuts_it(text, tokens):
    assert treebank_tokens(text, PENN) == tokens.split()


def test_another_treebank_has_other_habits():
    assert treebank_tokens("l'eau (don't).", {"l'"}) == ["l'", "eau", "(", "don't", ")"]
