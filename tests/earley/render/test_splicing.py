import json
import pickle

import pytest

from earley import Parser, draw
from earley.render.formats.terminal.pictures import tree_lines
from grammar import Grammar, GrammarError

LIST = """
%splice ITEMS
S -> 'see' FIELD GAP
FIELD -> ITEMS
ITEMS -> ITEMS N |
N -> 'owls' | 'bats'
GAP ->
"""
AGREEING = """
%splice VP, PAIR
S -> PAIR
PAIR -> N[NUM=?n] VP[NUM=?n]
VP[NUM=?n] -> V[NUM=?n]
N[NUM=pl] -> 'owls'
V[NUM=pl] -> 'hoot'
V[NUM=sg] -> 'hoots'
"""


def tree_of(text, sentence):
    return next(iter(Parser(Grammar.from_string(text)).parse(sentence)))


def drawn(tree):
    return [line.plain for line in tree_lines(tree, None)]


def test_the_daughters_of_a_spliced_node_hang_on_its_mother():
    assert drawn(tree_of(LIST, "see owls bats")) == [
        "S",
        "├─ see",
        "├─ FIELD",
        "│  ├─ N  owls",
        "│  └─ N  bats",
        "└─ GAP  ε",
    ]


def test_a_node_that_loses_all_daughters_goes_but_an_empty_rule_stays():
    assert drawn(tree_of(LIST, "see")) == ["S", "├─ see", "└─ GAP  ε"]


def test_the_root_is_never_spliced():
    tree = tree_of("%splice S\nS -> S 'a' | 'b'", "b a a")
    assert drawn(tree) == ["S  b a a"]


@pytest.mark.parametrize("form", ["svg", "latex", "dot"])
def test_pictures_leave_spliced_nodes_out(form):
    picture = draw(tree_of(LIST, "see owls"), form)
    assert "FIELD" in picture
    assert "ITEMS" not in picture


def test_the_directive_survives_printing_and_pickling_and_keeps_a_grammar_plain():
    again = Grammar.from_string(str(Grammar.from_string(LIST)))
    assert (again.spliced, again.has_features) == ({"ITEMS"}, False)
    tree = tree_of(LIST, "see owls")
    assert drawn(pickle.loads(pickle.dumps(tree))) == drawn(tree)


def test_the_directive_needs_a_name():
    with pytest.raises(GrammarError, match="%splice NOM"):
        Grammar.from_string("%splice\nS -> 'a'")


def test_data_stays_whole_and_a_flag_draws_all_nodes(earley, write):
    file = write("owls.fcfg", AGREEING)
    assert "PAIR" not in earley("parse", file, "owls hoot").out
    assert "PAIR" in earley("parse", file, "owls hoot", "--all-nodes").out
    assert "(PAIR" in earley("parse", file, "owls hoot", "--format", "bracket").out
    data = json.loads(earley("parse", file, "owls hoot", "--format", "json").out)
    assert data["trees"][0]["children"][0]["category"] == "PAIR"


def test_a_node_that_why_marks_is_drawn():
    tree = Parser(Grammar.from_string(AGREEING)).parse("owls hoots").why().explanations[0].tree
    lines = [line.plain for line in tree_lines(tree, None, {3: "clash"})]
    assert lines[2].endswith("clash")
    assert "VP" in lines[2]
    assert not any("PAIR" in line for line in lines)
