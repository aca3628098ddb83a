"""Traces and LL and LR tables in the drawn formats, and as exercise sheets."""

import re
from html import unescape

import pytest

from earley import Parser
from earley.render.formats import FORMATS
from earley.strategies.registry import STRATEGIES
from fstruct import FStruct, explain
from grammar import Grammar
from tests.support.files import parser_for
from tests.support.pictures import compiled, laid_out, svg_texts

KAESEBROT = ("trace", "kaesebrot", "Hans isst ein Käsebrot", "--strategy")
SECRETS = "Top -> Secret Hidden\nSecret -> 'x'\nHidden -> 'y'"


@pytest.fixture
def seen(earley, tmp_path):
    """Runs a command, and returns the text that its drawing shows, with single spaces."""

    def text_of(form, *command):
        source = earley(*command, "--format", form).out
        if form == "latex":
            texts = [compiled(source, tmp_path)]
        elif form == "html":
            texts = map(unescape, re.split("<[^>]*>", source.partition("<body")[2]))
        else:
            texts = laid_out(source) if form == "dot" else svg_texts(source)
        return " ".join(" ".join(texts).split())

    return text_of


@pytest.mark.parametrize("form", FORMATS)
def test_cky_has_its_triangle_and_its_proof(seen, form):
    text = seen(form, *KAESEBROT, "cky", "--proof")
    assert "Proof" in text
    assert "binary (7)" in text
    if form != "latex":  # pdftotext does not keep the order of cells
        assert "4 S VP NP N 3 Det 2 V 1 NP" in text


def test_the_triangle_in_latex_has_a_row_for_each_end(earley):
    source = earley(*KAESEBROT, "cky", "--format", "latex").out
    rows = [row for row in source.splitlines() if r"\cline" in row]
    names = [re.findall(r"\}([A-Z]\w*)\\end", row) for row in rows]
    assert names == [["S", "VP", "NP", "N"], ["Det"], ["V"], ["NP"], []]


@pytest.mark.parametrize("form", ["svg", "latex", "dot"])
def test_trees_draws_the_partial_trees_of_each_step(earley, seen, form):
    without = earley(*KAESEBROT, "shift-reduce", "--format", form).out.count("Hans")
    assert seen(form, *KAESEBROT, "shift-reduce", "--trees").count("Hans") == without + 11


def test_graphviz_keeps_the_partial_trees_in_the_order_of_the_words(earley):
    source = earley(*KAESEBROT, "shift-reduce", "--trees", "--format", "dot").out
    assert len(re.findall(r"shape=point, style=invis", source)) == 8  # steps 3 to 10


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("sentence", ["x y", "x x"])
def test_a_blank_sheet_gives_nothing_away(earley, write, strategy, sentence):
    command = ("trace", write("g.cfg", SECRETS), sentence, "--strategy", strategy, "--blank")
    for form in ("text", *FORMATS):
        sheet = earley(*command, "--trees", "--proof", "--format", form).out
        sheet = re.sub(r"<(style|script)>.*?</\1>", "", sheet, flags=re.DOTALL)
        assert sentence in sheet
        assert "Accepted or rejected" in sheet
        assert not re.search(r"Top|Secret|Hidden|✓|✗|dead end|goal|'x'|data-\w+=.\d|->", sheet)


@pytest.mark.parametrize("strategy", ["earley-textbook", "cky", "bottom-up", "top-down"])
def test_a_blank_sheet_has_the_rows_of_the_solution_and_equal_blanks(earley, strategy):
    solution, sheet = (earley(*KAESEBROT, strategy, *flag).out for flag in ([], ["--blank"]))
    starts = re.compile(r"^(?: *\d+[a-z]*  (?=[\[_a-z ])|(?:Set|Width|Round) .*)", re.MULTILINE)
    assert starts.findall(sheet) == starts.findall(solution) != []
    rows = [row for row in sheet.splitlines() if re.match(r" *\d+[a-z]* +_", row)]
    assert len({tuple(re.findall("_+", row)) for row in rows}) == 1


@pytest.mark.parametrize("form", FORMATS)
def test_a_blank_sheet_has_the_empty_triangle(seen, form):
    text = seen(form, *KAESEBROT, "cky", "--blank")
    assert text.count("Käsebrot") == 2
    assert "NP" not in text


def test_a_blank_sheet_for_glr_has_room_to_draw_the_stack(earley):
    solution, sheet = (earley(*KAESEBROT, "glr", *flag).out for flag in ([], ["--blank"]))
    assert sheet.splitlines()[2].split() == solution.splitlines()[2].split()
    assert "_\n\n\n\n2 " in sheet


def test_a_blank_sheet_has_no_json(earley):
    answer = earley(*KAESEBROT, "cky", "--blank", "--format", "json")
    assert (answer.status, answer.out) == (2, "")


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize(
    ("options", "answer"), [("slr", "s11"), ("lr1", "s21"), ("ll", "3/4"), ("slr --blank", "")]
)
def test_tables_can_be_drawn(seen, form, options, answer):
    text = seen(form, "table", "expressions", "--kind", *options.split())
    assert "FOLLOW" in text
    assert answer in text if answer else "s11" not in text
    assert "U+" not in text


@pytest.mark.parametrize("form", ["svg", "latex", "dot"])
def test_a_wide_table_is_cut_into_parts_and_its_signs_print(seen, write, form):
    words = " | ".join(f"'word{number}'" for number in range(20))
    text = seen(form, "table", write("g.cfg", f"S -> '$' | {words}"), "--kind", "slr")
    assert len(re.findall(r"(?<!next )state", text)) >= 3 - (form == "dot")
    assert {"⊣", "•", "→", "′"} <= set(text)


def test_a_transition_stands_beside_the_item_that_makes_it(earley):
    out = earley("table", "expressions", "--kind", "slr").out
    assert re.search(r"F → • 'id' +'id' → 5", out)
    assert re.search(r"T → • F +F → 3", out)


@pytest.mark.parametrize(
    ("left", "right", "text"),
    [
        ("S/NP", "S[]", "the gap NP clashes with no gap"),
        ("S[]", "S/?x", "no gap clashes with a gap"),
        ("S/NP", "S/PP", "the gap NP clashes with the gap PP"),
        ("S/NP[N=sg]", "S/NP[N=pl]", "at gap.N, sg clashes with pl"),
        ("[F=A[]]", "[F=B[]]", "at F, the name A clashes with the name B"),
        ("[F=[+AUX]]", "[F=[-AUX]]", "at F, +AUX clashes with -AUX"),
    ],
)
def test_a_clash_is_told_in_the_words_of_the_notation(left, right, text):
    (clash,) = explain(FStruct.from_string(left), FStruct.from_string(right))
    assert str(clash) == text


@pytest.mark.parametrize("strategy", ["earley-textbook", "cky", "shift-reduce", "top-down"])
def test_a_trace_with_gaps_has_no_inner_name(strategy):
    trace = parser_for("S -> A/B\nA/C -> 'a'\nA -> 'a'", strategy=strategy).trace("a")
    assert not re.search(r"\*slash\*|\*type\*|False", str(trace))


def test_a_gap_that_grows_has_no_inner_name(earley, write):
    grammar = write("g.fcfg", "S -> A/B\nA/B[F=[G=?x]] -> A/B[F=?x]\nA/B[F=a] -> 'a'")
    error = earley("parse", grammar, "a", "--max-structure-depth", 30)
    assert "gap.F.G" in error.err + error.out
    assert "*slash*" not in error.err + error.out


def test_a_long_chart_folds_in_a_notebook_without_a_script():
    nouns = " | ".join(f"'n{number}'" for number in range(100))
    grammar = Grammar.from_string(f"S -> N N\nN -> {nouns}")
    page = Parser(grammar, strategy="earley-textbook").trace("n7 n8")._repr_html_()
    assert page.count('useless"') == 198
    assert 'type="checkbox"' in page
