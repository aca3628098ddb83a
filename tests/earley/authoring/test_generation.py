from unittest.mock import Mock

import pytest

from earley import LimitError, Limits, Parser, generate
from earley.authoring.generation import sampling
from earley.authoring.generation.sampling import Goals
from earley.parsing.chart.quick_check import QuickCheck
from grammar import Grammar
from tests.support.files import CASES
from tests.support.random_grammars import DISJUNCTIVE, SENTENCES, grammar_text
from tests.support.seeds import over_seeds

SMALL = Limits(max_chart_size=50_000, max_structure_depth=30)


@pytest.mark.parametrize("values", [(), DISJUNCTIVE], ids=len)
@pytest.mark.parametrize("random", [False, True])
@over_seeds(20, excused=[LimitError], at_least=20)
def test_it_gives_each_sentence_of_the_language_once(values, random, seed):
    grammar = Grammar.from_string(grammar_text(seed, values))
    parser = Parser(grammar, limits=SMALL)
    language = [" ".join(words) for words in SENTENCES if parser.parse(words)]
    found = list(generate(grammar, limit=99, max_length=4, random=random, seed=1, limits=SMALL))
    assert sorted(found) == sorted(language)
    assert random or list(map(len, found)) == list(map(len, language))


def test_the_homework_has_two_sentences(earley):
    answer = earley("generate", CASES / "imperative.fcfg")
    assert (answer.status, answer.out) == (0, "schlaf\nder Hund schläft\n")


def test_the_naive_grammar_shows_its_overgeneration(earley):
    assert "schläft" in earley("generate", "imperative-naive").out.splitlines()


def test_it_ends_on_cycles_and_on_vast_ambiguity(earley):
    assert earley("generate", CASES / "cyclic.cfg", "--limit", 3).out == "\nx\nx x\n"
    assert earley("generate", CASES / "catalan.cfg").out.splitlines()[-1].split() == ["a"] * 20


def test_it_says_when_the_length_has_stopped_it(earley):
    answer = earley("generate", CASES / "anbncn.fcfg", "--max-length", 7)
    assert answer.out == "\na b c\na a b b c c\n"
    assert "--max-length 7" in answer.err


def test_a_terminal_with_a_space_counts_as_its_words():
    grammar = Grammar.from_string("S -> 'a b c' | 'x' 'y' | 'a' 'b c'")
    assert list(generate(grammar)) == ["x y", "a b c"]


@pytest.mark.large
def test_a_seed_fixes_the_random_sentences():
    grammar = Grammar.load("german")
    first, again, other = (list(generate(grammar, limit=5, random=True, seed=s)) for s in (1, 1, 2))
    assert first == again != other
    assert all(map(Parser(grammar).parse, first))


def test_the_shortest_sentences_of_a_large_lexicon_come_within_the_limits():
    grammar = Grammar.load("german")
    found = list(generate(grammar, limits=Limits(max_chart_size=1_000_000)))
    assert [len(sentence.split()) for sentence in set(found)] == [1] * 20
    assert all(map(Parser(grammar, lexicon=False).parse, found))


def test_no_sentence_is_lost_where_the_words_are_tried_in_portions():
    words = " | ".join(f"'w{number}'" for number in range(300))
    rules = f"S -> X[F=a] | X[F=b] X[F=b]\nX[F=c] -> {words}\nX[F=a] -> 'a'\nX[F=b] -> 'b'"
    assert list(generate(Grammar.from_string(rules))) == ["a", "b b"]


def test_drawing_knows_the_fewest_words_that_the_features_allow():
    rules = "S -> X[F=a] | X[F=b] | X[F=c]\nX[F=a] -> \nX[F=b] -> X[F=a] 'b' Y\nY -> 'y'"
    grammar = Grammar.from_string(rules)
    goal = Goals(grammar, QuickCheck(grammar.rules)).masked("S", 0)
    assert [option.length for option in goal.options] == [0, 2]  # nothing builds X[F=c]


def test_random_sentences_follow_the_probabilities():
    grammar = Grammar.from_string("S -> 'a' [0.999] | 'b' [0.001]")
    assert {next(generate(grammar, random=True, seed=seed)) for seed in range(20)} == {"a"}


def test_meanings_do_not_multiply_the_work():
    nouns = "\n".join(f"N[SEM=<n{number}>] -> 'n{number}'" for number in range(60))
    rule = "S[SEM=<f(?a,?b,?c)>] -> N[SEM=?a] N[SEM=?b] N[SEM=?c]"
    grammar = Grammar.from_string(f"%start S\n{rule}\n{nouns}")
    assert len(list(generate(grammar, limits=SMALL))) == 20


def test_with_repeats_the_draws_follow_the_probabilities(earley, write):
    file = write("g.pcfg", "S -> 'yes' [0.9] | 'no' [0.1]")
    lines = earley("generate", file, "--repeats", "--seed", 1, "--limit", 400).out.splitlines()
    assert len(lines) == 400
    assert 20 < lines.count("no") < 60


def test_drawing_counts_the_words_that_do_not_fit(monkeypatch):
    entries = "".join(f"A[F=a{n}] -> 'a{n}'\nB[F=b{n}] -> 'b{n}'\n" for n in range(300))
    grammar = Grammar.from_string(f"S -> A[F=?x] B[F=?x]\n{entries}")
    unify_at = Mock(wraps=sampling.unify_at)
    monkeypatch.setattr(sampling, "unify_at", unify_at)
    assert list(generate(grammar, random=True, seed=1, limits=Limits(max_search_steps=9000))) == []
    assert 0 < unify_at.call_count < 300  # without a budget, 300 attempts would each try all words
