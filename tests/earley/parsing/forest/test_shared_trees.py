"""Trees that share subtrees and resolve their features late, beside trees that are built whole."""

import gc
import math
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest

from earley import LimitError, Limits, Parser, Tree
from earley.parsing.forest import sharing
from earley.parsing.forest.enumeration import derivations
from earley.parsing.trees import lazy_values
from earley.parsing.trees.values import unify_derivation
from earley.render.formats import json
from grammar import Grammar
from tests.support import random_grammars
from tests.support.seeds import over_seeds

CATALAN = "S -> S S | 'a'"
AGREEING = """
%start S
S -> X[N=sg] | X[N=pl]
X[N=?n] -> X[N=?n] X[N=?n]
X[N=?n] -> 'a'
"""
VALUES = {
    "plain": (),
    "flat": random_grammars.FLAT,
    "disjunctive": random_grammars.DISJUNCTIVE,
    "output": random_grammars.OUTPUT,
}


def parse(text, words, **options):
    return Parser(Grammar.from_string(text), **options).parse(words)


def whole_trees(grammar, result):
    """The reference: search each derivation from the top, and unify all its rules at once."""
    for derivation in derivations(result.forest, grammar, True, Limits()):
        rules = [step.rule for step in derivation]
        whole = None
        if len(grammar.start) > 1 or not all(rule.is_plain for rule in rules):
            whole = unify_derivation(rules, grammar.start_graph, Limits())
        yield Tree.from_preorder(derivation, whole)


def brackets(tree, labels):
    parts = (c if isinstance(c, str) else brackets(c, labels) for c in tree.children)
    return f"({' '.join([next(labels), *parts])})"


READERS = [
    lambda tree: tree.features,
    lambda tree: [(n.rule, n.span, n.size, n.graph, n.features) for n in tree.subtrees()],
    lambda tree: [(str(node), node.leaves) for node in islice(tree.subtrees(), 4)],
    lambda tree: (tree.has_features, tree.whole_graph()),
    lambda tree: str(tree.showing("F")),
    lambda tree: json.dumps(json.tree_data(tree)),
    lambda tree: str(pickle.loads(pickle.dumps(tree))),
    hash,
]


@pytest.mark.parametrize("values", VALUES.values(), ids=VALUES)
@over_seeds(60, excused=[LimitError], at_least=59)
def test_the_trees_and_their_order_are_those_of_the_reference(monkeypatch, values, seed):
    chance = random.Random(seed)
    monkeypatch.setattr(sharing, "_MOST_REMEMBERED", chance.choice([0, 5, 1000]))
    monkeypatch.setattr(sharing, "_FEW_TREES", chance.choice([2, 30]))
    monkeypatch.setattr(sharing, "LARGEST_SMALL_TREE", chance.choice([3, 100, 100]))
    monkeypatch.setattr(lazy_values, "_MOST_REMEMBERED", chance.choice([0, 1000]))
    monkeypatch.setattr(lazy_values, "_LARGEST_CATEGORY", chance.choice([2, 100, 100]))
    grammar = Grammar.from_string(random_grammars.grammar_text(seed, values, seed % 2))
    parser = Parser(grammar, limits=Limits(max_chart_size=50_000, max_structure_depth=8))
    for words in chance.sample(random_grammars.SENTENCES, 12):
        result = parser.parse(words)
        most = 3 if result.count == math.inf else 25
        found, expected = (list(islice(r, most)) for r in (result, whole_trees(grammar, result)))
        for tree, reference in zip(reversed(found), reversed(expected), strict=True):
            for read in chance.sample(READERS, 3):  # the order of reading must not matter
                assert read(tree) == read(reference)
            assert str(tree) == brackets(reference, reference.labels())
            assert tree == reference
            assert len({id(node) for node in tree.subtrees()}) == tree.size


def test_all_trees_of_a_very_ambiguous_sentence_come_in_the_order_of_the_reference():
    grammar = Grammar.from_string("S -> S S | S 'a' S | 'a'")
    result = Parser(grammar).parse(["a"] * 8)
    assert list(map(str, result)) == list(map(str, whole_trees(grammar, result)))


def test_neighbouring_trees_share_what_they_have_in_common():
    first, second = parse("S -> A B\nA -> 'a'\nB -> C | D\nC -> 'b'\nD -> 'b'", "a b")
    assert first.children[0] is second.children[0]


def test_a_common_subtree_shows_the_values_of_the_tree_that_it_was_reached_through():
    trees = list(parse(AGREEING, "a a a"))
    numbers = [{node.features["N"] for node in tree.children[0].subtrees()} for tree in trees]
    assert numbers == [{"sg"}, {"sg"}, {"pl"}, {"pl"}]


def test_an_empty_node_that_is_used_twice_has_its_own_values_each_time():
    (tree,) = parse("S -> E[N=sg] E[N=pl] 'a'\nE[N=?n] ->", "a")
    assert str(tree) == "(S (E[N=sg]) (E[N=pl]) a)"


def test_equal_terms_keep_their_own_spelling():
    (tree,) = parse("S -> A A\nA[T=<\\x.p(x)>] -> 'a'\nA[T=<\\y.p(y)>] -> 'b'", "a b")
    written = [str(node.rule.mother["T"]) for node in tree.children]
    assert [str(node.features["T"]) for node in tree.children] == written


def test_braces_and_control_characters_in_an_atom_are_written_as_they_are():
    (tree,) = parse("S[A='{0}\\x00', B=?b, C=?b] -> 'a'", "a")
    assert str(tree) == "(S[A='{0}\\x00', B=?a, C=?a] a)"


def test_a_limit_is_hit_when_the_tree_is_taken_and_not_when_it_is_read():
    text = "%start S\nS[T=<f(?t,?t)>] -> S[T=?t] 'a'\nS[T=<c>] -> 'a'"
    result = parse(text, ["a"] * 12, limits=Limits(max_structure_size=100))
    with pytest.raises(LimitError, match="more than 100 symbols"):
        next(iter(result))


def test_a_huge_tree_in_a_small_forest_is_refused():
    text = "\n".join(f"A{n} -> A{n + 1} A{n + 1}" for n in range(60)) + "\nA60 ->"
    with pytest.raises(LimitError, match="a tree has more than 500000 nodes"):
        next(iter(parse(text, [])))


@pytest.mark.parametrize("text", [CATALAN, AGREEING, "S -> " + "A " * 12 + "\nA -> A 'a' | 'a'"])
def test_memory_does_not_grow_with_the_number_of_trees_taken(text):
    trees = iter(parse(text, ["a"] * 30))

    def objects_after(number):
        for tree in islice(trees, number):
            assert tree.features is not None
        gc.collect()
        return len(gc.get_objects())

    before = objects_after(1)
    assert objects_after(8000) - before < 20_000


def test_a_change_at_the_bottom_of_a_deep_tree_needs_no_recursion():
    length = 3 * sys.getrecursionlimit()
    text = "S[N=?n] -> S[N=?n] 'a' | A[N=?n] | B[N=?n]\nA[N=?n] -> 'a'\nB[N=?n] -> 'a'"
    one, other = parse(text, ["a"] * length)
    assert one != other
    assert str(other) == str(one).replace("(A[", "(B[")
    assert len(other.leaves) == length


def test_threads_that_read_the_same_trees_see_the_same_nodes():
    result = parse(AGREEING, ["a"] * 6)
    trees = list(result)

    def read(_):
        return [(str(tree), [id(node) for node in tree.subtrees()]) for tree in trees]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            seen = list(pool.map(read, range(4)))
    finally:
        sys.setswitchinterval(interval)
    assert all(each == seen[0] for each in seen)
    assert [text for text, _ in seen[0]] == list(map(str, result))
