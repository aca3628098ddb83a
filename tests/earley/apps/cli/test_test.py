from pathlib import Path


def test_the_default_suite_lies_beside_the_grammar(earley, write):
    write("g.cfg.suite", "a\n*a a")
    answer = earley("test", write("g.cfg", "S -> 'a'"))
    assert (answer.status, answer.out) == (0, "2 passed, 0 failed\n")


def test_failures_are_named_by_file_and_line(earley, write):
    write("mine", "schlaf\n2: schlaf\n\nschläft\n*schlaf")
    answer = earley("test", "imperative", "mine")
    assert answer.status == 1
    assert "mine:2: expected 2 readings, got 1: schlaf" in answer.out
    assert "mine:4: expected a reading, got none: schläft" in answer.out
    assert "mine:5: expected no reading, got 1: schlaf" in answer.out
    assert answer.out.endswith("1 passed, 3 failed\n")


def test_json_has_the_verdict_for_each_line(earley, write):
    lines = earley("test", "imperative", write("s", "schlaf\nschläft"), "--format", "json").json
    assert [(line["line"], line["passed"]) for line in lines] == [(1, True), (2, False)]


def test_a_missing_suite_is_named(earley, write):
    answer = earley("test", write("g.cfg", "S -> 'a'"))
    assert answer.status == 2
    assert "g.cfg.suite" in answer.err


def test_a_bundled_grammar_can_be_listed_copied_and_tested(earley, write):
    assert "imperative-naive" in earley("grammars").out
    assert earley("grammars", "--copy", "german").status == 0
    assert Path("german.fcfg.suite").exists()
    assert earley("test", "german.fcfg", write("s", "er lacht\n*er lachen")).status == 0


def test_copying_overwrites_nothing(earley, write):
    write("imperative.fcfg.suite", "my work")
    assert earley("grammars", "--copy", "imperative").status == 2
    assert Path("imperative.fcfg.suite").read_text() == "my work"
    assert not Path("imperative.fcfg").exists()


def test_a_grammar_is_not_read_as_a_suite(earley, write):
    answer = earley("test", write("a.cfg", "S -> 'a'"), write("b.cfg", "S -> 'b'"), write("s", "a"))
    assert answer.status == 2
    assert "b.cfg is a grammar" in answer.err
    assert "earley compare" in answer.err
