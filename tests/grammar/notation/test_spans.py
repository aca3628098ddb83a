"""The positions within a statement agree with its text, and with what the reader makes of it."""

import time

import pytest

from grammar import Grammar
from grammar.analysis.feature_uses import category_names
from grammar.files.locating import bundled_grammars
from grammar.notation.editing.grammar_text import GrammarText
from grammar.notation.reader.spans import written


def test_each_part_of_a_category_has_its_place():
    text = "S[+FIN, AGR = (1)[NUM=?n], @verb, SUBJ->(1), *CASE*=nom|acc]/NP -> 'go'"
    mother, _ = written(text, features=True)
    parts = ["+FIN", "AGR = (1)[NUM=?n]", "@verb", "SUBJ->(1)", "*CASE*=nom|acc"]
    assert [text[item.start : item.stop] for item in mother.items] == parts
    assert [text[slice(*f.name_span)] for f in mother.features] == ["FIN", "AGR", "SUBJ", "*CASE*"]
    assert [f.value.kind for f in mother.features] == ["sign", "structure", "reference", "other"]
    assert mother.feature("AGR").value.feature("NUM").value.name == "?n"
    assert text[mother.gap_start : mother.stop] == "/NP"


@pytest.mark.parametrize("features", [False, True])
def test_a_mark_belongs_to_a_daughter_only_if_that_stands_alone(features):
    text = "NP -> (DET) ADJ* N | N ('and' N)+ ''"
    _, alternatives = written(text, features)
    found = [[text[slice(*daughter.outer)] for daughter in each] for each in alternatives]
    assert found == [["(DET)", "ADJ*", "N"], ["N", "'and'", "N"]]


@pytest.mark.parametrize("name", ["imperative", pytest.param("german", marks=pytest.mark.large)])
def test_each_rule_is_found_where_it_is_written(name):
    grammar = Grammar.load(bundled_grammars()[name])
    text = GrammarText(grammar)
    for rule in grammar.rules:
        rule = rule.as_written
        assert [spot.value.name for spot in text.of(rule).categories] == category_names(rule)


def test_the_places_of_very_many_alternatives_are_found_quickly():
    words = [f"'{number:0100}'" for number in range(20_000)]
    rules = Grammar.from_string("N -> " + " \\\n | ".join(words)).rules
    started = time.process_time()
    places = [(rule.line, rule.column) for rule in rules]
    assert time.process_time() - started < 2
    assert places == [(1, 1), *((line, 4) for line in range(2, 20_001))]
