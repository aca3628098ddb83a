"""Features that only build output stay out of the chart, and no count changes."""

import math
import random
from collections import Counter

import pytest

from earley import Limits
from tests.support.files import parser_for
from tests.support.random_grammars import SENTENCES

SMALL_CHART = Limits(max_chart_size=100_000)
ATTACHMENTS = r"""
%start N
N[SEM=<?p(?a, ?b)>] -> N[SEM=?a] P[SEM=?p] N[SEM=?b]
N[SEM=<dog>] -> 'dog'
P[SEM=<\x y.near(x, y)>] -> 'near'
"""
PHRASES = "dog" + " near dog" * 15
CATALAN_15 = math.comb(30, 15) // 16


def test_meanings_do_not_stop_packing():
    result = parser_for(ATTACHMENTS, limits=SMALL_CHART).parse(PHRASES)
    assert result.count == CATALAN_15
    assert str(next(iter(result)).features["SEM"]).count("near") == 15


def test_two_entries_that_differ_only_in_meaning_are_two_readings():
    parser = parser_for(ATTACHMENTS + "P[SEM=<like>] -> 'near'", limits=SMALL_CHART)
    assert parser.parse(PHRASES).count == CATALAN_15 * 2**15
    meanings = {str(tree.features["SEM"]) for tree in parser.parse("dog near dog")}
    assert meanings == {"near(dog,dog)", "like(dog,dog)"}


def test_two_rules_whose_meanings_always_differ_still_pack():
    rules = "%start N\nN[SEM=<dog>] -> 'dog'\n"
    rules += "".join(f"N[SEM=<{f}(?a, ?b)>] -> N[SEM=?a] 'near' N[SEM=?b]\n" for f in ("on", "by"))
    assert parser_for(rules, limits=SMALL_CHART).parse(PHRASES).count == CATALAN_15 * 2**15


def test_two_rules_are_one_reading_where_the_daughters_make_their_meanings_equal():
    rules = "%start S\nA[SEM=<a>] -> 'a'\nA[SEM=<b>] -> 'b'\n"
    rules += "S[SEM=<f(?x, ?y)>] -> A[SEM=?x] A[SEM=?y]\nS[SEM=<f(?y, ?x)>] -> A[SEM=?x] A[SEM=?y]"
    assert [parser_for(rules).parse(sentence).count for sentence in ("a b", "a a")] == [2, 1]


@pytest.mark.parametrize(("entry", "count"), [("P=a, Q=b", 2), ("P=a", 1)])
def test_two_rules_are_two_readings_where_only_the_daughters_output_tells_them_apart(entry, count):
    rules = "%start S\nS[F=(1)[P=?x]] -> A[F->(1)]\nS[F=[P=?x]] -> A[F=[P=?x]]\n"
    assert parser_for(rules + f"A[F=[{entry}]] -> 'a'").parse("a").count == count


def test_a_redundant_rule_does_not_stop_packing():
    redundant = "N[SEM=<?p(?a, ?b)>] -> N[SEM=?a] P[SEM=?p, K=k] N[SEM=?b]"
    text = ATTACHMENTS.replace("P[SEM=<", "P[K=k, SEM=<") + redundant
    assert parser_for(text, limits=SMALL_CHART).parse(PHRASES).count == CATALAN_15


def random_grammar(chance):
    lines = ["%start S"]
    for _ in range(chance.randint(2, 4)):
        mother, names = chance.choice("SA"), chance.choices("SA", k=chance.choice([1, 2, 2]))
        mother, names = (mother, names) if names[1:] else ("S", ["A"])
        for _ in range(chance.randint(1, 3)):
            value = chance.choice(
                ["?a", "<c>", "<f(?a)>", "<g(?a)>", "<?a(?b)>", "<?b(?a)>", "[K=?a]"]
            )
            extra = chance.choice(["", "", ", N=?n", ", N=sg"])
            body = (
                f"{name}[SEM=?{variable}{extra}]"
                for name, variable in zip(names, "ab", strict=False)
            )
            lines.append(f"{mother}[SEM={value}{extra}] -> {' '.join(body)}")
    for word in "xxyy":
        entry = chance.choice(["SEM=<c>", "SEM=<f(c)>", "SEM=<\\z.z>", "SEM=<f>, N=sg", "N=pl"])
        lines.append(f"{chance.choice('SA')}[{entry}] -> '{word}'")
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(40))
def test_the_trees_equal_those_of_a_strategy_that_keeps_every_feature(seed):
    text = random_grammar(random.Random(seed))
    packing, keeping = parser_for(text), parser_for(text, strategy="cky")
    for words in SENTENCES[:11]:
        ours, theirs = packing.parse(words), keeping.parse(words)
        assert ours.count == theirs.count
        assert ours.count > 30 or Counter(map(str, ours)) == Counter(map(str, theirs))
