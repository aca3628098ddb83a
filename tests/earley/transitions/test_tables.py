"""LL and LR tables. Expected values are from Aho, Sethi and Ullman (1986), chapter 4, and Bison."""

import pickle
import random
import re
import subprocess
from collections import Counter
from functools import cache
from itertools import count, islice, product

import pytest

from earley import LimitError, Limits, Parser, StrategyError, draw, parse_table
from grammar import Grammar, Rule
from grammar.dotted import Category
from grammar.tables.conflicts import conflicts_of
from grammar.tables.ll import LLTable
from grammar.tables.lr import LRTable
from grammar.tables.productions import END, Productions
from tests.support.files import corpus, parser_for
from tests.support.programs import program
from tests.support.random_grammars import DISJUNCTIVE, grammar_text
from tests.support.seeds import over_seeds

WITHOUT_LEFT_RECURSION = """
E -> T E2
E2 -> '+' T E2 |
T -> F T2
T2 -> '*' F T2 |
F -> '(' E ')' | 'id'
"""
SMALL = Limits(max_chart_size=200_000)
ASSIGNMENTS = "S -> L '=' R | R\nL -> '*' R | 'id'\nR -> L"
TWO_LISTS = "S -> C C\nC -> 'c' C | 'd'"
ONLY_LR1 = "S -> 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e'\nA -> 'c'\nB -> 'c'"
DANGLING_ELSE = "S -> 'if' S | 'if' S 'else' S | 'go'"
UNQUOTED = "Expr -> Expr plus Term | Term\nTerm -> id"
ONLY_FULL_LL2 = "S -> 'a' A 'a' 'a' | 'b' A 'b' 'a'\nA -> 'b' |"


def table(text, kind, **options):
    return parse_table(Grammar.from_string(text), kind, **options)


def test_first_follow_and_the_ll_table_of_the_textbook():
    found = table(WITHOUT_LEFT_RECURSION, "ll")
    assert found.nullable == ["E2", "T2"]
    assert (found.first["E"], found.first["T2"]) == (["(", "id"], ["*"])
    assert (found.follow["T"], found.follow["F"]) == (["+", ")", "$"], ["+", "*", ")", "$"])
    assert found.predictions["E2"] == {"+": [2], ")": [3], "$": [3]}
    assert (found.states, found.conflicts) == ([], [])


def test_the_slr_table_of_the_textbook_has_its_numbers():
    states = parse_table(Grammar.load("expressions"), "slr").states
    assert states[0].gotos == {"E": 1, "T": 2, "F": 3}
    assert states[1].actions == {"+": ["s6"], "$": ["acc"]}
    assert states[8].actions == {"+": ["s6"], ")": ["s11"]}
    assert states[9].actions == {"+": ["r1"], "*": ["s7"], ")": ["r1"], "$": ["r1"]}


@pytest.mark.parametrize(
    ("text", "kind", "states", "conflicts"),
    [
        (ASSIGNMENTS, "slr", 10, ["shift/reduce"]),
        (ASSIGNMENTS, "lalr", 10, []),
        (ASSIGNMENTS, "lr1", 14, []),
        (TWO_LISTS, "lr0", 7, []),
        (TWO_LISTS, "lr1", 10, []),
        (ONLY_LR1, "lalr", 13, ["reduce/reduce"] * 2),
        (ONLY_LR1, "lr1", 14, []),
        (DANGLING_ELSE, "lalr", 7, ["shift/reduce"]),
    ],
)
def test_the_states_and_conflicts_of_the_textbook(text, kind, states, conflicts):
    found = table(text, kind)
    assert (len(found.states), [each.kind for each in found.conflicts]) == (states, conflicts)


def test_a_conflict_has_its_lines_and_a_shortest_input(earley, write):
    answer = earley("table", write("g.cfg", ASSIGNMENTS), "--kind", "slr", "--format", "json")
    (conflict,) = answer.json[0]["conflicts"]
    assert (answer.status, conflict["state"], conflict["input"]) == (1, 2, ["id", "="])
    assert [(r["action"], r["line"]) for r in conflict["rules"]] == [("shift", 1), ("reduce", 3)]
    assert answer.json[0]["notes"][0] == "The grammar is LALR: use --kind lalr."


def test_the_input_of_an_ll_conflict_leads_to_a_place_where_both_rules_fit():
    """An "else" can follow the inner REST only below a second "if"."""
    (conflict,) = table("S -> 'if' S REST | 'go'\nREST -> 'else' S |", "ll").conflicts
    assert (conflict.kind, conflict.read) == ("FIRST/FOLLOW", ["if", "if", "go"])


def test_a_grammar_may_need_a_row_for_each_context():
    assert table(ONLY_FULL_LL2, "ll").conflicts
    found = table(ONLY_FULL_LL2, "ll", lookahead=2)
    assert (list(found.predictions), found.conflicts) == (["S", "A#1", "A#2"], [])
    parser = parser_for(ONLY_FULL_LL2, strategy="ll", lookahead=2)
    assert [parser.parse(s).count for s in ("a b a a", "b b a", "b b b a", "a b a")] == [1, 1, 1, 0]


def test_a_dollar_in_the_grammar_is_not_the_end():
    found = table("S -> A '$'\nA -> 'a'", "ll")
    assert (found.follow["A"], found.follow["S"]) == (["$"], ["⊣"])


@pytest.mark.parametrize("text", ["S -> 'a'\nB -> 'b' B", "S -> 'a' | B\nB -> 'b' B"])
def test_useless_rules_that_hide_no_conflict_are_only_named(text):
    found = table(text, "ll")
    assert not found.conflicts
    assert "are left out: " in found.notes[0]


@pytest.mark.parametrize("kind", ["ll", "lr0", "slr", "lalr", "lr1"])
def test_a_start_that_derives_nothing_has_no_table(earley, write, kind):
    answer = earley("table", write("g.cfg", UNQUOTED), "--kind", kind)
    assert (answer.status, answer.out) == (2, "")
    assert "Expr derives no sentence" in answer.err
    assert "put it in quotes: 'id'" in " ".join(answer.err.split())
    with pytest.raises(StrategyError, match="S never comes to an end"):
        table("S -> 'a' S", kind)


@pytest.mark.parametrize("strategy", ["ll", "lr", "recursive-ascent"])
def test_no_strategy_follows_an_empty_table(strategy):
    with pytest.raises(StrategyError, match="put it in quotes: 'plus'"):
        parser_for(UNQUOTED, strategy=strategy)


def test_a_rule_that_is_left_out_hides_no_conflict():
    """With 'plus' in quotes, the left recursion is an LL conflict, but no LR conflict."""
    text = "Expr -> Expr plus Term | Term\nTerm -> 'id'"
    with pytest.raises(StrategyError, match=r"(?s)hide a conflict.*quotes: 'plus'"):
        table(text, "ll")
    assert not table(text, "lalr").conflicts
    with pytest.raises(StrategyError, match="B never comes to an end"):
        table("S -> 'a' | B\nB -> 'a' B", "ll")


def test_advice_does_not_rest_on_rules_that_are_left_out():
    notes = table("S -> 'a' 'b' | 'a' 'c' | S plus S", "ll").notes
    assert notes[1:] == ["The strategy glr takes every grammar."]


def test_advice_gives_up_a_large_transform_and_warns_of_nothing(monkeypatch, recwarn):
    made = []
    make = Rule.__init__
    monkeypatch.setattr(Rule, "__init__", lambda *a, **k: made.append(make(*a, **k)))
    # Without its empty rule, the first rule has 2¹⁶ versions.
    daughters = " ".join(f"A '{number}'" for number in range(16))
    assert table(f"S -> A S {daughters} | 'x'\nA -> 'a' |", "ll").conflicts
    assert 0 < len(made) < 30_000
    weighted = "S -> 'a' A[F=p] [0.5] | 'a' A[F=?x] [0.5]\nS -> 'a' [0.1]\nA[F=p] -> 'b' [1.0]"
    assert "left-factor" in " ".join(table(weighted, "ll").notes)
    assert not recwarn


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


def nearly_deterministic(seed, values):
    """Most rules have a word of their own, so that many of these grammars have no conflict."""
    chance = random.Random(seed)

    def category(name):
        has_value = values and chance.random() < 0.5
        return f"{name}[F={chance.choice(values)}]" if has_value else name

    lines = ["%start S"]
    for name in "SAB":
        for word in chance.sample("xyz", 2):
            body = chance.choices("SAB", k=chance.choice([0, 0, 1, 1, 2]))
            body.insert(chance.choice([0, 0, 0, len(body)]), f"'{word}'")
            body = body if chance.random() < 0.9 else []
            for _ in range(chance.choice([1, 2]) if values else 1):
                spelt = (each if each[0] == "'" else category(each) for each in body)
                lines.append(f"{category(name)} -> {' '.join(spelt)}")
    return "\n".join(lines)


@cache
def trees_of_short_sentences(grammar):
    parser = Parser(grammar)
    sentences = (words for length in range(5) for words in product("xyz", repeat=length))
    return {words: Counter(parser.parse(words)) for words in sentences}


@pytest.mark.parametrize("values", [(), DISJUNCTIVE])
@pytest.mark.parametrize(
    "options",
    [
        {"strategy": "ll"},
        {"strategy": "ll", "lookahead": 2},
        {"strategy": "lr", "kind": "slr"},
        {"strategy": "lr"},
        {"strategy": "recursive-ascent", "kind": "lr1"},
    ],
    ids=str,
)
@over_seeds(24, at_least=24)
def test_each_strategy_gives_the_trees_of_the_parser(options, values, seed):
    """Grammars are drawn until one has no conflict, and has a short sentence."""
    for each in range(seed, 24 * 10, 24):
        grammar = Grammar.from_string(nearly_deterministic(each, values))
        try:
            other = Parser(grammar, **options)
        except StrategyError:
            continue
        expected = trees_of_short_sentences(grammar)
        assert {words: Counter(other.parse(words)) for words in expected} == expected
        if any(expected.values()):
            return
    pytest.fail("ten grammars in a row were refused, or had no short sentence")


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


@pytest.mark.parametrize("strategy", ["ll", "lr", "recursive-ascent"])
def test_a_clash_is_the_reason_for_a_dead_end(strategy):
    text = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'it'\nV[NUM=pl] -> 'run'"
    trace = parser_for(text, strategy=strategy).trace("it run")
    assert not trace.accepted
    assert "does not unify" in trace.steps[-1].failure


@pytest.mark.parametrize("strategy", ["ll", "lr", "recursive-ascent"])
def test_each_way_to_read_the_input_as_words_is_followed(strategy):
    text = "S -> 'New York' | 'New' 'York'"
    assert parser_for(text, strategy=strategy).parse("New York").count == 2


@pytest.mark.parametrize("strategy", ["ll", "lr", "recursive-ascent"])
def test_a_long_sentence_needs_no_stack_of_python(strategy):
    parser = parser_for(WITHOUT_LEFT_RECURSION, strategy=strategy)
    assert parser.parse(["("] * 1500 + ["id"] + [")"] * 1500).count == 1


@pytest.mark.parametrize(
    "strategy",
    ["top-down", "shift-reduce", "left-corner", "ll", "ll-star", "lr", "recursive-ascent"],
)
def test_a_trace_writes_each_category_a_few_times_and_not_once_in_each_row(strategy, monkeypatch):
    parser = parser_for("S -> A S | 'b'\nA -> 'a'", strategy=strategy)
    written = []
    monkeypatch.setattr(Category, "__str__", lambda self: written.append(self) or self.name)
    trace = parser.trace(["a"] * 200 + ["b"])
    assert len(written) <= 5 * len(trace.steps)
    (tree,) = trace.steps[-1].trees
    assert [child.label for child in tree.children] == ["A", "S"]


@pytest.mark.parametrize("strategy", ["lr", "shift-reduce", "glr"])
def test_the_long_rows_of_a_trace_count_towards_the_limit(strategy):
    """There are only 100 rows, but each has the 50,000 words that were never read."""
    text = "S -> S 'a' | 'a'\nT -> 'b'"
    parser = parser_for(text, strategy=strategy, greedy=strategy == "shift-reduce", limits=SMALL)
    with pytest.raises(LimitError, match="too large to keep"):
        parser.trace(["a"] * 50 + ["?"] * 50_000)


def test_a_trace_can_be_pickled_with_its_trees():
    trace = Parser(Grammar.load("expressions"), strategy="lr").trace("id * id")
    copy = pickle.loads(pickle.dumps(trace.steps))
    assert [step.trees for step in copy] == [step.trees for step in trace.steps]


def test_the_ways_to_read_a_long_lookahead_count_towards_the_limit():
    """Thirty words can be read as 'a' and 'a a' in 2³⁰ ways."""
    text = "S -> 'a' S | 'b' 'a a'"
    parser = parser_for(text, strategy="ll", lookahead=30, limits=SMALL)
    with pytest.raises(LimitError, match="chart has grown"):
        parser.parse("a " * 70)


def test_an_item_names_the_symbol_after_its_dot():
    states = table("S -> 'a' S | 'b'", "lr0").states
    assert [item.next_symbol for item in states[0].items] == ["S", "'a'", "'b'"]
    assert [item.next_symbol for item in states[1].items] == [""]


def test_the_trace_of_lr_has_the_states_of_the_textbook():
    steps = Parser(Grammar.load("expressions"), strategy="lr").trace("id * id").steps
    assert " ".join(steps[4].stack) == "0 T 2 * 7 id 5"
    assert [step.action.split()[0] for step in steps[-3:]] == ["reduce", "reduce", "accept"]


def test_recursive_ascent_returns_once_for_each_daughter():
    steps = Parser(Grammar.load("expressions"), strategy="recursive-ascent").trace("( id )").steps
    actions = [step.action for step in steps]
    at = actions.index("build F → '(' E ')'")
    assert actions[at + 1 : at + 5] == [
        "return F from state11())",
        "return F from state8(E)",
        "return F from state4(()",
        "call state3(F)",
    ]


def test_a_refusal_shows_the_conflict_and_a_remedy_that_works(earley):
    answer = earley("parse", "expressions", "id", "--strategy", "ll")
    assert answer.status == 2
    assert "predict E → T   (expressions.cfg:5)" in answer.err
    assert "remove-left-recursion`, it is LL(1)" in " ".join(answer.err.split())


@pytest.mark.parametrize(
    "options",
    [{"lookahead": 2}, {"strategy": "ll", "kind": "slr"}, {"strategy": "lr", "kind": "x"}],
)
def test_an_option_that_does_not_fit_is_refused(options):
    with pytest.raises(StrategyError):
        parser_for("S -> 'a'", **options)


def test_a_table_that_is_too_large_hits_its_limit():
    with pytest.raises(LimitError, match="max-table-size"):
        parse_table(Grammar.load("expressions"), "lr1", limits=Limits(max_table_size=50))
    with pytest.raises(LimitError, match="max-table-size"):
        table("S -> S 'a' | 'a'", "ll", lookahead=10**6, limits=Limits(max_table_size=10_000))
    with pytest.raises(LimitError, match="max-table-size"):
        parse_table(Grammar.load(corpus("large/atis.cfg")), "lalr")


def test_the_exercise_sheet_has_the_layout_of_the_solution_but_no_answer(earley):
    solution, sheet = (earley("table", "expressions", *more).out for more in ([], ["--blank"]))
    assert "s11" in solution
    assert not any(answer in sheet for answer in ("s11", "•", "acc", "conflict"))
    assert re.findall(r"^  \d+ ", sheet, re.M)[:31] == re.findall(r"^  \d+ ", solution, re.M)[:31]


@pytest.mark.parametrize("form", ["html", "svg", "dot"])
def test_words_stay_text_in_a_drawn_table(form):
    drawn = draw(table("S -> '<odd>'", "lalr"), form)
    assert "&lt;odd&gt;" in drawn
    assert "<odd>" not in drawn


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
