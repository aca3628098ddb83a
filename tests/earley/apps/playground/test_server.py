"""The answers to the page's requests. The page itself is tested in `playground/tests`."""

import pytest

from grammar.files.locating import bundled_grammars

AGREEING = """S -> N[NUM=?n] V[NUM=?n]
N[NUM=sg] -> 'dog'
N[NUM=pl] -> 'dogs'
V[NUM=sg] -> 'barks'
V[NUM=pl] -> 'bark'
"""


def piece(text, start, stop):
    """Cut `text` as JavaScript would."""
    return text.encode("utf-16-le")[2 * start : 2 * stop].decode("utf-16-le")


def changed(text, changes):
    for change in reversed(changes):
        rest = piece(text, change["to"], 2 * len(text))
        text = piece(text, 0, change["from"]) + change["insert"] + rest
    return text


def drawing(ask, grammar, view, sentence, strategy="cky"):
    return ask("drawing", grammar, view=view, sentence=sentence, strategy=strategy)


def test_offsets_count_an_emoji_twice(ask):
    text = "# 😀\nS -> '😀' NP"
    found = ask("highlights", text, file="g.fcfg")["highlights"]
    assert [piece(text, *span) for *span, kind in found if kind == "category"] == ["S", "NP"]


def test_a_suite_has_its_own_highlights_and_completions(ask):
    assert ask("highlights", AGREEING, suite="*dog")["highlights"] == [[0, 1, "operator"]]
    offers = ask("completions", AGREEING, suite="dogs\n😀 ba x", before="dogs\n😀 ba")
    assert [(each["text"], each["from"], each["to"]) for each in offers["completions"]] == [
        ("bark", 8, 10),
        ("barks", 8, 10),
    ]


def test_a_feature_is_completed(ask):
    text = AGREEING + "V[N"
    offers = ask("completions", text, file="g.fcfg", before=text)["completions"]
    assert [each["text"] for each in offers] == ["NUM"]


def test_a_finding_in_an_included_file_has_its_place_and_its_fix(ask):
    texts = {"g.fcfg": 'S -> NOUN\n%include "in/n.fcfg"', "in/n.fcfg": "\nNOUN -> '😀' | NOUM"}
    (finding,) = ask("findings", texts, isThorough=False)["findings"]
    assert (finding["file"], finding["line"]) == ("in/n.fcfg", 2)
    assert piece(texts["in/n.fcfg"], finding["from"], finding["to"]) == "NOUM"
    assert changed(texts["in/n.fcfg"], finding["fixes"][0]["changes"]).endswith("'😀' | NOUN")


@pytest.mark.parametrize("texts", [{"g.fcfg": '%include "n.fcfg"'}, {"g.tdl": ':include "n".'}])
def test_a_missing_file_is_asked_for(ask, texts):
    assert "Open files" in ask("findings", texts, isThorough=False)["findings"][0]["hint"]


def test_a_large_grammar_is_checked_only_on_request(ask, monkeypatch):
    monkeypatch.setattr("earley.apps.playground.server._MOST_RULES_CHECKED", 1)
    text = "S -> 'a' | X"
    assert ask("findings", text, isThorough=False) == {"findings": [], "isChecked": False}
    assert len(ask("findings", text, isThorough=True)["findings"]) == 1
    assert ask("findings", text + "\nX[ -> 'b'", isThorough=False)["findings"][0]["line"] == 2


def test_verdicts_come_in_portions(ask):
    suite, verdicts, portions = "# note\n1: dog barks\n* dogs bark\n2: *dog", [], 0
    while not (answer := ask("verdicts", AGREEING, suite=suite, start=len(verdicts)))["isDone"]:
        verdicts += answer["verdicts"]
        portions += 1
    assert (portions, answer["total"]) == (3, 3)
    assert sorted((each["line"], each["passed"], each["sentence"]) for each in verdicts) == [
        (2, True, "dog barks"),
        (3, False, "*dogs bark"),
        (4, False, None),
    ]


def test_an_edit_of_the_grammar_or_the_suite_gives_new_verdicts(ask):
    cases = [("S -> 'a'", "a"), ("S -> 'b'", "a"), ("S -> 'b'", "b")]
    answers = [ask("verdicts", grammar, suite=suite, start=0) for grammar, suite in cases]
    assert [each["verdicts"][0]["passed"] for each in answers] == [True, False, True]


@pytest.mark.parametrize(
    ("view", "sentence", "expected"),
    [
        ("trees", "*Dogs bark.", 'data-place="g.fcfg:3"'),
        ("trees", "dog bark", "do not agree in NUM"),
        ("explanation", "dog bark", "do not agree in NUM"),
        ("explanation", "dog barks", "put a * before it"),
        ("explanation", "*dog barks", "No value is lost"),
        ("explanation", "*dog barks", '"bad">1 reading, but it should have none'),
        ("explanation", "*dog bark", '"good">no reading, as it should be'),
        ("trace", "*dog barks", "✓ Accepted"),
        ("trees", "<b>", "&lt;b&gt;"),
    ],
)
def test_drawings(ask, view, sentence, expected):
    assert expected in drawing(ask, AGREEING, view, sentence)["html"]


def test_a_star_that_is_a_word_stays(ask):
    assert "1 reading" in drawing(ask, "S -> '*' 'a'", "trees", "* a")["html"]


@pytest.mark.parametrize(
    ("grammar", "strategy", "expected"),
    [
        ("S[ -> 'a'", "cky", "The grammar has a mistake"),
        ("", "cky", "The grammar has a mistake"),
        ("S -> S 'a' | 'a'", "top-down", "would loop"),
        ("S -> 'a'", "guess", "there is no strategy"),
    ],
)
def test_what_cannot_be_drawn_gives_a_message(ask, grammar, strategy, expected):
    assert expected in drawing(ask, grammar, "trace", "a", strategy)["error"]


def test_a_repair_changes_only_its_line(ask):
    text = "# 😀 scho\u0308n\n" + AGREEING
    faulty = text.replace("N[NUM=pl]", "N[NUM=sg]")
    answer = ask("repairs", faulty, suite="dog barks\ndogs bark\n*dogs barks\n*dog bark")
    assert changed(faulty, answer["repairs"][0]) == text
    assert answer["html"].count('<div class="rows">') == len(answer["repairs"])


@pytest.mark.parametrize("end", ["", "\n"])
@pytest.mark.parametrize("suite", ["a b\na c b", "a b\n*b a"])
def test_a_repair_adds_or_removes_a_last_line(ask, suite, end):
    text = f"S -> A B\nA -> 'a'\nB -> 'b'\nC -> 'c'\nS -> B A{end}"
    repairs = ask("repairs", text, suite=f"{suite}\n" + "b a\n" * ("c" in suite))["repairs"]
    assert repairs
    for changes in repairs:
        after = ask("repairs", changed(text, changes), suite=suite)
        assert "There is nothing to repair" in after["html"]


def test_a_partial_repair_is_shown_as_such_and_can_be_applied(ask):
    faulty = AGREEING.replace("N[NUM=pl]", "N[NUM=sg]")
    answer = ask("repairs", faulty, suite="97: dog barks\ndogs bark\n*dogs barks\n*dog bark")
    assert changed(faulty, answer["repairs"][0]) == AGREEING
    assert answer["html"].count('<div class="rows">') == len(answer["repairs"])
    assert "one possibility" in answer["html"]
    assert "Still failing" in answer["html"]
    assert "--ask" not in answer["html"]


def test_a_repair_needs_a_suite_that_can_be_read(ask):
    assert "needs a suite" in ask("repairs", AGREEING, suite="# empty")["error"]
    assert "Line 2 of the suite" in ask("repairs", AGREEING, suite="dog\n2: *dog")["error"]


def test_the_texts_are_never_written_to_files(ask, tmp_path):
    texts = {"g.fcfg": '%include "json.py"', "json.py": "S -> 'a'"}
    assert "1 reading" in drawing(ask, texts, "trees", "a")["html"]
    assert list(tmp_path.iterdir()) == []


def test_the_examples_are_the_bundled_grammars_with_their_includes(ask):
    examples = {each["name"]: each["work"] for each in ask("catalogue")["examples"]}
    assert list(examples) == list(bundled_grammars())
    names = [file["name"] for file in examples["german"]["files"]]
    assert names[:2] == ["german.fcfg", "german/features.fcfg"]
    assert examples["imperative-naive"]["sentence"] == "der Hund liest das Buch"
