"""NLTK's grammars mean here what they mean there."""

import json
import re
from collections import Counter

import nltk
import pytest

from earley import LimitError, Limits, Parser
from earley.nltk import from_nltk
from fstruct import FStruct
from grammar import Grammar, read_suite
from tests.support.brute_force import shape
from tests.support.files import corpus
from tests.support.random_grammars import FLAT, SENTENCES, grammar_text
from tests.support.seeds import UnsuitableError, over_seeds


def sample_grammars():
    return [path.with_suffix("") for path in sorted(corpus("nltk").glob("*.suite"))]


def test_the_suites_of_the_sample_grammars_pass():
    files = sample_grammars()
    assert len(files) > 30
    for file in files:
        parser = Parser(Grammar.load(file))
        for case in read_suite(f"{file}.suite"):
            assert case.is_met_by(parser.parse(case.sentence, exact=True).count), case


def test_the_sample_grammars_print_and_convert_to_what_they_load_as():
    readers = {".cfg": nltk.CFG, ".pcfg": nltk.PCFG, ".fcfg": nltk.grammar.FeatureGrammar}
    for file in sample_grammars():
        grammar = Grammar.load(file)
        assert Grammar.from_string(str(grammar)) == grammar, file
        theirs = readers[file.suffix].fromstring(file.read_text(encoding="utf-8"))
        assert from_nltk(theirs) == grammar, file


def test_the_meanings_match_up_to_the_names_of_bound_variables():
    parsers = {}
    for line in corpus("nltk/meanings.jsonl").read_text(encoding="utf-8").splitlines():
        case = json.loads(line)
        if (name := case["grammar"]) not in parsers:
            parsers[name] = Parser(Grammar.load(corpus(f"nltk/{name}")))
        result = parsers[name].parse(case["sentence"], exact=True)
        expected = {FStruct.from_string(f"[S=<{text}>]")["S"] for text in case["meanings"]}
        found = {FStruct.from_string(f"[S=<{tree.features['SEM']}>]")["S"] for tree in result}
        assert (result.count, found) == (case["count"], expected), case


def nltk_shape(tree):
    if isinstance(tree, str):
        return tree
    return (tree.label()[nltk.featstruct.TYPE], *map(nltk_shape, tree))


# No variable stands at two depths, so no structure becomes cyclic. NLTK would allow that.
LAYERED = [*FLAT, "[H=a]", "[H=?w]", "[K=?w]", "[H=?w, K=b]"]


@pytest.mark.parametrize("values", [FLAT, LAYERED], ids=len)
@over_seeds(50, excused=[LimitError], at_least=38)
def test_random_feature_grammars_give_the_same_trees(values, seed):
    lines = grammar_text(seed, values).splitlines()
    if seed % 2:  # one rule for each backbone
        lines = {re.sub(r"\[\S*(, \S*)*\]", "", line): line for line in lines}.values()
    text = "\n".join(lines)
    grammar = Grammar.from_string(text, notation="feature")
    ours = Parser(grammar, limits=Limits(max_chart_size=20_000, max_structure_depth=12))
    theirs = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text))
    for words in (words for words in SENTENCES[1:15] if set(words) <= set(grammar.words)):
        result = ours.parse(words)
        if result.count > 100:
            raise UnsuitableError
        found, expected = Counter(map(shape, result)), Counter(map(nltk_shape, theirs.parse(words)))
        if len({(rule.name, rule.body) for rule in grammar.rules}) == len(grammar.rules):
            assert found == expected
        else:  # NLTK lists a tree again for each redundant rule
            assert found.keys() == expected.keys()
            assert found <= expected
