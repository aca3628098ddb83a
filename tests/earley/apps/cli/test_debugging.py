"""why, check and unify, and the explanations under parse and test."""

from tests.support.files import CASES

GRAMMAR = """%start S
S -> NP[AGR=?a] VP[AGR=?a]
NP[AGR=[NUM=sg]] -> 'Hund'
VP[AGR=[NUM=pl]] -> 'schlafen'
VP[AGR=[NUM=sg]] -> 'schläft'
VP[AGR=?a] -> VP[AGR=?a] 'tief'
"""
BRIEF = [
    '  "Hund" and "schlafen" do not agree in NUM.',
    "  Hund schlafen",
    "  ──── ────────",
    '  "Hund" has AGR.NUM = sg (g.fcfg:3), but "schlafen" has AGR.NUM = pl (g.fcfg:4).',
    "  They meet in ?a of   S -> NP[AGR=?a] VP[AGR=?a]   (g.fcfg:2)",
    '  It would parse with "schläft" for "schlafen".',
]


def test_parse_explains_in_brief_unasked(earley, write):
    answer = earley("parse", write("g.fcfg", GRAMMAR), "Hund schlafen")
    assert (answer.status, answer.out.splitlines()[1:]) == (1, BRIEF)


def test_why_adds_the_marked_tree_and_both_structures(earley, write):
    answer = earley("why", write("g.fcfg", GRAMMAR), "Hund schlafen")
    lines = answer.out.splitlines()
    assert (answer.status, lines[2:8]) == (1, BRIEF)
    assert "  └─ VP[AGR=[NUM=pl]]  schlafen  ✗ AGR.NUM" in lines
    assert lines[-1].split() == ["⎣AGR", "[NUM", "sg]⎦", "←", "⎣AGR", "[NUM", "pl]⎦", "←"]


def test_why_as_json(earley, write):
    sentences = ["Hund schlafen", "Hunt schläft", "Hund", "Hund schläft"]
    clash, unknown, short, good = earley(
        "why", write("g.fcfg", GRAMMAR), *sentences, "--format", "json"
    ).json
    assert (clash["accepted"], clash["stuck"], clash["unknown_words"]) == (False, None, [])
    assert clash["explanations"][0]["clashes"] == [
        {
            "rule": {"file": "g.fcfg", "line": 2, "text": "S -> NP[AGR=?a] VP[AGR=?a]"},
            "path": ["AGR", "NUM"],
            "sides": [
                {"value": "sg", "words": [0], "file": "g.fcfg", "line": 3},
                {"value": "pl", "words": [1], "file": "g.fcfg", "line": 4},
            ],
        }
    ]
    assert unknown["unknown_words"] == [{"word": "Hunt", "position": 0, "suggestions": ["Hund"]}]
    assert (short["stuck"]["position"], short["stuck"]["expected"]) == (1, ["VP"])
    assert (good["accepted"], good["explanations"]) == (True, [])


def test_for_a_clash_with_the_start_the_rule_is_the_line_that_set_it(earley, write):
    write("g.fcfg", "S[M=imp] -> 'komm'\n%start S[M=ind]")
    (clash,) = earley("why", "g.fcfg", "komm", "--format", "json").json[0]["explanations"][0][
        "clashes"
    ]
    assert clash["rule"] == {"file": "g.fcfg", "line": 2, "text": "%start S[M=ind]"}


def test_test_explains_failures_and_warns_of_stars_that_test_nothing(earley, write):
    write("s", "Hund schlafen\n*Hund schläft\n*Katze schläft")
    lines = earley("test", write("g.fcfg", GRAMMAR), "s").out.splitlines()
    assert lines[1:7] == BRIEF
    assert "  ├─ NP[AGR=[NUM=sg]]  Hund" in lines
    assert lines[-2].startswith("s:3: warning: ")
    assert '"Katze"' in lines[-2]


def test_coverage_lists_the_rules_that_no_sentence_used(earley, write):
    write("s", "Hund schläft\n*Hund schlafen tief")
    arguments = ["test", write("g.fcfg", GRAMMAR), "s", "--coverage"]
    assert "1 of 2 rules and 2 of 3 lexical entries used" in earley(*arguments).out
    unused = earley(*arguments, "--format", "json").json[-1]["unused_rules"]
    assert [rule["line"] for rule in unused] == [4, 6]


def test_check_fails_only_on_errors(earley):
    answer = earley("check", CASES / "mistakes.fcfg", "--format", "json")
    assert answer.status == 1
    assert {"severity", "code", "file", "line", "column", "message"} <= answer.json[0].keys()
    assert earley("check", CASES / "cyclic.cfg").status == 0


def test_check_is_brief_where_there_is_much_to_say(earley, write):
    write("g.cfg", "\n".join(f"S -> X{number}" for number in range(50)))
    assert earley("check", "g.cfg").out.count("error: ") == 5
    assert earley("check", "g.cfg", "--all").out.count("error: ") == 50


def test_unify_shows_sharing_as_tags(earley):
    answer = earley("unify", "[A=?x, B=?x]", "[A=[N=sg]]")
    assert answer.status == 0
    assert answer.out.splitlines()[1:3] == [
        "⎡A [1]⎤    [A [N sg]]    ⎡A [1][N sg]⎤",
        "⎣B [1]⎦                  ⎣B [1]      ⎦",
    ]
    assert "Neither subsumes" in answer.out


def test_unify_says_which_subsumes_which_and_where_they_clash(earley):
    assert "B subsumes A" in earley("unify", "[A=a, B=b]", "[A=a]").out
    answer = earley("unify", "[A=[N=sg]]", "[A=[N=pl]]", "--format", "json")
    assert answer.status == 1
    assert answer.json[0]["clashes"] == [
        {"path": ["A", "N"], "sides": [{"value": "sg"}, {"value": "pl"}]}
    ]


def test_unify_names_the_argument_that_cannot_be_read(earley):
    answer = earley("unify", "[A=a]", "[A=]")
    assert (answer.status, answer.err[:6]) == (2, "B:1:4:")
