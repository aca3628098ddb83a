"""LL and LR tables of random grammars, against Bison and the textbook's definitions."""

import re
import subprocess
from itertools import count, islice, product

import pytest

from earley import Limits, Parser
from grammar import Grammar
from grammar.tables.conflicts import conflicts_of
from grammar.tables.ll import LLTable
from grammar.tables.lr import LRTable
from grammar.tables.productions import END, Productions
from tests.support.programs import program
from tests.support.random_grammars import grammar_text
from tests.support.seeds import over_seeds


def grammar_with_sentences(seed):
    grammars = (Grammar.from_string(grammar_text(each)) for each in count(seed, 1000))
    return next(each for each in grammars if Productions(each).is_productive("S"))


def bison_conflicts(grammar, kind, folder):
    """Return its numbers of shift/reduce and reduce/reduce conflicts, and of states."""
    bodies = dict.fromkeys((rule.name, rule.body) for rule in grammar.rules)
    rules = [f"{name}: {' '.join(map(str, body)) or '%empty'};" for name, body in bodies]
    lines = [f"%define lr.type {kind}", "%nterm S A B", "%start S", "%%", *rules]
    (folder / "g.y").write_text("\n".join(lines))
    subprocess.run([program("bison"), "-v", "g.y"], cwd=folder, capture_output=True, check=True)
    report = (folder / "g.output").read_text()
    kinds = ("shift/reduce", "reduce/reduce")
    counts = (sum(map(int, re.findall(rf"(\d+) {each}", report))) for each in kinds)
    return *counts, len(re.findall(r"^State \d+$", report, re.M))


@pytest.mark.parametrize(("kind", "bisons"), [("lalr", "lalr"), ("lr1", "canonical-lr")])
@over_seeds(25, at_least=25)
def test_the_conflicts_are_those_of_bison(kind, bisons, tmp_path, seed):
    grammar = grammar_with_sentences(seed)
    found = LRTable(Productions(grammar), kind, Limits())  # as Bison does, it drops useless rules
    conflicts = list(conflicts_of(found))
    reductions = [sum(c.action == "reduce" for c in each.choices) for each in conflicts]
    shifts = sum(each.kind == "shift/reduce" for each in conflicts)
    ours = shifts, sum(reductions) - len(reductions), len(found.states) + 1  # it shifts the end
    assert ours == bison_conflicts(grammar, bisons, tmp_path)


@pytest.mark.parametrize("k", [1, 2, 3])
@over_seeds(15, at_least=15)
def test_every_ll_conflict_has_an_input_that_begins_a_sentence(k, seed):
    grammar = Grammar.from_string(grammar_text(seed))
    parser = Parser(grammar)
    endings = [list(words) for length in range(8) for words in product("xy", repeat=length)]
    for conflict in islice(conflicts_of(LLTable(Productions(grammar), k, Limits())), 3):
        words = [word.text for word in (*conflict.read, *conflict.lookahead) if word != END]
        is_whole = END in conflict.lookahead
        assert any(parser.parse(words + more) for more in ([[]] if is_whole else endings))


def canonical_states(grammar):
    """Return the LR(1) states by the textbook's definition, each a set of items with a word."""
    rules = [(each.name, each.body) for each in Productions(grammar).all]
    first = {name: set() for name, _ in rules}

    def first_of(symbols):
        found = set()
        for symbol in symbols:
            found |= first.get(symbol, {symbol}) - {None}
            if None not in first.get(symbol, ()):
                return found
        return found | {None}

    for _, (name, body) in product(range(2 * len(rules)), rules):
        first[name] |= first_of(body)

    def closure(items):
        for _, body, dot, word in items:
            for (name, predicted), after in product(rules, first_of((*body[dot + 1 :], word))):
                if (name,) == body[dot : dot + 1] and type(body[dot]) is str:
                    items += {(name, predicted, 0, after)}.difference(items)
        return frozenset(items)

    states = [closure([(*rules[0], 0, END)])]
    for state in states:
        for symbol in {body[dot] for _, body, dot, _ in state if body[dot:]}:
            moved = [(n, b, dot + 1, w) for n, b, dot, w in state if b[dot : dot + 1] == (symbol,)]
            states += {closure(moved)}.difference(states)
    return set(states)


@over_seeds(30, at_least=30)
def test_the_lr1_states_are_those_of_the_definition(seed):
    """Bison is no full reference for these: for S -> S S | 'y', some of its items lack a word."""
    grammar = grammar_with_sentences(130 + seed)
    ours = {
        frozenset(
            (item.production.name, item.production.body, item.dot, word)
            for item, words in state.items.items()
            for word in words
        )
        for state in LRTable(Productions(grammar), "lr1", Limits()).states
    }
    assert ours == canonical_states(grammar)
