import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count, islice
from multiprocessing import get_context

import pytest

from earley import LimitError, Limits, Parser
from grammar import Grammar
from tests.support.files import ROOT, parser_for

CATALAN = [1, 1, 2, 5, 14, 42, 132]
SENTENCES = [["a"] * (1 + n % 7) for n in range(70)]


def ambiguous(**options):
    return parser_for("S -> S S | 'a'", **options)


@pytest.mark.parametrize("jobs", [None, 1, 2])
def test_results_keep_the_order_of_their_sentences(jobs):
    assert [r.count for r in ambiguous().parse_many(SENTENCES, jobs=jobs)] == CATALAN * 10


def test_any_executor_will_do():
    parser = ambiguous()
    with ThreadPoolExecutor(3) as threads:
        assert [r.count for r in parser.parse_many(SENTENCES, executor=threads)] == CATALAN * 10
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert [r.count for r in parser.parse_many(SENTENCES, executor=pool)] == CATALAN * 10


def test_a_worker_compiles_a_grammar_once():
    code = """if True:
        import gc, pickle, sys
        data = sys.stdin.buffer.read()
        pickle.loads(data).pipeline.engine.mark = "the same"
        gc.collect()
        print(pickle.loads(data).pipeline.engine.mark)"""
    data = pickle.dumps(ambiguous())
    assert b"the same" in subprocess.check_output(
        [sys.executable, "-c", code], input=data, cwd=ROOT
    )


def test_a_dask_cluster_parses_a_batch():
    distributed = pytest.importorskip("distributed")
    parser = Parser(Grammar.load("imperative"))
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(host="127.0.0.1", **options) as client:
        sentences = ["Schlaf!", "schläft", "Der Hund schläft."] * 20
        abandoned = parser.parse_many(sentences, executor=client.get_executor())
        next(abandoned)
        abandoned.close()
        results = list(parser.parse_many(sentences, executor=client.get_executor()))
    assert [result.count for result in results] == [1, 0, 1] * 20
    assert next(iter(results[2])).features["MOOD"] == "ind"
    assert results[1].why().explanations[0].clashes[0].path == ("MOOD",)


def test_an_endless_input_is_read_only_as_far_as_needed():
    results = ambiguous().parse_many((["a"] * (1 + n % 7) for n in count()), jobs=2)
    assert [result.count for result in islice(results, 7)] == CATALAN


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_limit_ends_one_sentence_and_not_the_batch(jobs):
    parser = ambiguous(limits=Limits(max_sentence_length=3))
    first, refused, last = parser.parse_many(["a", "a a a a", "a a a"], jobs=jobs)
    assert (first.count, first.error, last.count) == (1, None, 2)
    assert refused.error.limit == "max_sentence_length"
    for use in (bool, list, lambda result: result.count, lambda result: result.why()):
        with pytest.raises(LimitError):
            use(refused)


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("S -> S S | 'a'", "a a a a"),
        ("S -> S | 'a' |", "a"),
        ("S -> 'a' S | 'a'", "a " * 3000),
        ("%start S\nS[SEM=<f(?x)>] -> A[SEM=?x]\nA[SEM=<b>] -> 'a'\nA[SEM=<c>] -> 'a'", "a"),
    ],
    ids=["ambiguous", "cyclic", "deep", "meanings"],
)
def test_a_pickled_result_has_the_same_trees(text, sentence):
    result = parser_for(text).parse(sentence)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    assert copy.count == result.count
    assert list(islice(copy, 6)) == list(islice(result, 6))


def test_a_pickled_parser_keeps_its_options():
    parser = pickle.loads(pickle.dumps(parser_for("S -> A\nA -> 'a'", start="A", strategy="cky")))
    assert (parser.trace("a").strategy, str(parser.trace("a").tree)) == ("cky", "(A a)")
