"""Refusals, interruptions, threads, and work that must grow no faster than the job."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from earley import LimitError, Limits, Parser
from earley.parsing.chart import engine
from earley.render.formats import json
from fstruct.support.garbage_collection import collector_paused
from grammar import Grammar, read_suite
from grammar.files.locating import bundled_grammars, suite_beside
from tests.support.files import case_parser, parser_for

TESTED = "%start S\nS -> A[F=?x] B[F=?x] | 'fine'\nB[F=end] -> 'b'\n"
SUITE = read_suite(suite_beside(bundled_grammars()["imperative"]))


def passes(parser):
    return all(case.is_met_by(parser.parse(case.sentence).count) for case in SUITE)


@pytest.mark.parametrize("strategy", ["earley", "earley-textbook", "cky"])
@pytest.mark.parametrize(
    "rules",
    [
        "A[F=[G=?x]] -> A[F=?x]\nA[F=a] -> 'a'",
        "A[F=(?x + a)] -> A[F=?x]\nA[F=(a, a)] -> 'a'",
        "A[F=<f(?x)>] -> A[F=?x]\nA[F=<a>] -> 'a'",
    ],
    ids=["structure", "sequence", "term"],
)
def test_growth_is_refused_with_its_rule_and_the_parser_lives_on(rules, strategy):
    parser = parser_for(TESTED + rules, strategy=strategy, limits=Limits(max_chart_size=200_000))
    with pytest.raises(LimitError, match=r"<string>:4.*the feature F grow.*--max-"):
        parser.parse("a b")
    assert parser.parse("fine").count == 1


def test_the_default_limits_stop_endless_growth():
    with pytest.raises(LimitError, match=r"fcfg:2: .* the feature N"):
        case_parser("endless-growth.fcfg").parse("a b")


def test_an_interruption_at_any_point_leaves_the_tables_right():
    grammar, chance = Grammar.load("imperative"), random.Random(0)
    interruptions = 0
    for _ in range(25):
        parser = Parser(grammar)
        for _ in range(4):
            countdown = iter(range(chance.randrange(4000)))

            def interrupt(frame, event, argument, countdown=countdown):
                is_ours = "chart" in frame.f_code.co_filename
                if is_ours and next(countdown, None) is None:
                    raise KeyboardInterrupt
                return interrupt if is_ours else None

            before = sys.gettrace()
            sys.settrace(interrupt)
            try:
                passes(parser)
            except KeyboardInterrupt:
                interruptions += 1
            finally:
                sys.settrace(before)
        assert passes(parser)
    assert interruptions > 50


def test_threads_share_a_parser_whose_tables_keep_starting_afresh(monkeypatch):
    monkeypatch.setattr(engine, "LARGEST_TABLES", 50)
    monkeypatch.setattr(engine.gc, "collect", lambda *_: 0)
    parser = Parser(Grammar.load("imperative"))
    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(passes, [parser] * 8))
    with parser.pipeline.engine.lock, collector_paused():
        tables = parser.pipeline.engine.tables()
        assert tables.size <= 50


@pytest.mark.parametrize(
    "text",
    [
        "S -> S 'a' | 'a'",
        "S -> 'a' S | 'a'",
        "S -> 'a' S |",
        "S -> 'a' T | 'a'\nT -> S",
        "S[N=?n] -> A[N=?n] S[N=?n] | A[N=?n]\nA[N=[P=3]] -> 'a'",
    ],
)
def test_a_list_takes_a_fixed_number_of_steps_a_token_and_its_tree_can_be_written(text):
    length = 2000
    result = parser_for(text, limits=Limits(max_chart_size=60 * length)).parse(["a"] * length)
    (tree,) = result
    assert str(tree).count(" a") == length
    assert json.dumps(json.tree_data(tree)).count('"a"') == length
