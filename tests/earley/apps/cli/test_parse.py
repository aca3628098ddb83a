from tests.support.files import CASES


def test_the_tree_is_drawn_with_its_features(earley):
    answer = earley("parse", CASES / "imperative.fcfg", "Schlaf!")
    assert answer.status == 0
    assert answer.out.splitlines() == [
        "Schlaf!  (1 reading)",
        "",
        "S[MOOD=imp]",
        "├─ NP[MOOD=imp]  ε",
        "└─ VP[MOOD=imp]",
        "   └─ V[MOOD=imp]  schlaf",
    ]


def test_json_has_a_line_for_each_sentence_and_the_highest_status_wins(earley, write):
    write("g.fcfg", "S -> NP[CASE=nom]\nNP[AGR=[PER=3], +DEF] -> 'es'")
    answer = earley("parse", "g.fcfg", "Es.", "xy es", "--format", "json")
    features = {"CASE": "nom", "AGR": {"PER": 3}, "DEF": True}
    phrase = {"category": "NP", "features": features, "span": [0, 1], "children": ["es"]}
    tree = {"category": "S", "features": {}, "span": [0, 1], "children": [phrase]}
    assert answer.status == 1
    assert answer.json == [
        {"sentence": "Es.", "tokens": ["es"], "count": 1, "unknown_words": [], "trees": [tree]},
        {
            "sentence": "xy es",
            "tokens": ["xy", "es"],
            "count": 0,
            "unknown_words": ["xy"],
            "trees": [],
        },
    ]


def test_json_shows_sharing_gaps_names_and_lists(earley, write):
    write("g.fcfg", "S[A=?x, B=?x, L=[1, a], V=N[-F], Z=None]/NP -> 'a'")
    (tree,) = earley("parse", "g.fcfg", "a", "--format", "json").json[0]["trees"]
    assert tree["shared"] == [[["A"], ["B"]]]
    assert tree["features"] == {
        "A": None,
        "B": None,
        "L": [1, "a"],
        "V": {"$name": "N", "F": False},
        "Z": {"$none": True},
        "$slash": {"$name": "NP"},
    }


def test_brackets_come_one_tree_a_line(earley):
    answer = earley("parse", CASES / "catalan.cfg", "a a a", "--format", "bracket")
    assert sorted(answer.out.splitlines()) == [
        "(S (S (S a) (S a)) (S a))",
        "(S (S a) (S (S a) (S a)))",
    ]


def test_the_limit_says_how_many_more_there_are(earley):
    out = earley("parse", CASES / "catalan.cfg", "a a a a", "--limit", 2).out
    assert out.count("Reading ") == 2
    assert "3 more readings" in out


def test_counting_builds_no_trees(earley):
    assert earley("parse", CASES / "catalan.cfg", "a a a a", "--count").out == "5: a a a a\n"
    (line,) = earley("parse", CASES / "cyclic.cfg", "x x", "--count", "--format", "json").json
    assert (line["count"], line["trees"]) == ("infinite", [])


def test_sentences_can_come_from_a_file(earley, write):
    write("in.txt", "schlaf\r\n\r\nschläft\r\n")
    answer = earley("parse", "imperative", "--input", "in.txt", "--count")
    assert (answer.status, answer.out) == (1, "1: schlaf\n0: schläft\n")


def test_an_unknown_word_is_named(earley):
    answer = earley("parse", "imperative", "der Hunt schläft")
    assert answer.status == 1
    assert '"Hunt"' in answer.out


def test_a_faulty_grammar_gives_status_two_on_standard_error(earley, write):
    answer = earley("parse", write("g.fcfg", "S -> NP[CASE=]"), "a")
    assert (answer.status, answer.out) == (2, "")
    assert answer.err.startswith("g.fcfg:1:14: ")


def test_a_limit_gives_status_three_and_the_batch_goes_on(earley):
    arguments = ["a a a a", "a", "--max-sentence-length", 3, "--format", "json"]
    answer = earley("parse", CASES / "catalan.cfg", *arguments)
    assert answer.status == 3
    assert [line["count"] for line in answer.json] == [None, 1]
    assert "--max-sentence-length" in answer.json[0]["error"]


def test_markup_and_escapes_stay_text(earley, write):
    write("g.cfg", "S -> '[bold]' '\x1b[31m'")
    out = earley("parse", "g.cfg", "[bold] \x1b[31m").out
    assert "S  [bold] \\x1b[31m" in out
    assert "\x1b" not in out
