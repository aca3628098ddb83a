"""Every suite passes: the bundled ones, the hard cases, and other people's."""

import pytest

from earley import Parser
from grammar import Grammar, read_suite
from grammar.files.locating import bundled_grammars, suite_beside
from tests.support.files import CASES, corpus

WITH_SUITES = [*bundled_grammars().values(), *(p.with_suffix("") for p in CASES.glob("*.suite"))]

SMALL = [file for file in WITH_SUITES if file.name != "german.fcfg"]
"""`test_german.py` runs that suite."""

# NLTK and an independent parser agree on these counts, against the published ones.
CORRECTIONS = {("why", 447): 375, ("kim", 320): 360, ("who", 52): 62}


@pytest.mark.parametrize("file", sorted(SMALL), ids=lambda p: f"{p.parent.name}/{p.name}")
def test_a_grammar_passes_the_suite_beside_it(file):
    parser = Parser(Grammar.load(file), lexicon=False)
    cases = read_suite(suite_beside(file))
    assert [case for case in cases if not case.is_met_by(parser.parse(case.sentence).count)] == []


@pytest.mark.parametrize(
    ("file", "sentences"), [("atis.cfg", 98), ("commandtalk.cfg", 162), ("alvey.fcfg", 229)]
)
@pytest.mark.large
def test_every_count_of_a_large_grammar_is_right(file, sentences):
    parser = Parser(Grammar.load(corpus(f"large/{file}")))
    cases = read_suite(corpus(f"large/{file.partition('.')[0]}_sentences.txt"))
    corrections = CORRECTIONS if file == "alvey.fcfg" else {}
    expected = [corrections.get((c.sentence.split()[0], c.readings), c.readings) for c in cases]
    assert len(cases) == sentences
    assert [parser.parse(case.sentence, exact=True).count for case in cases] == expected
