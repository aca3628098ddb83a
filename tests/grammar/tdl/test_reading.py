"""TDL: what a description means, and what is said about a mistake in it."""

from pathlib import Path

import pytest

from fstruct import LimitError, Limits, explain, unify
from fstruct.types import order
from grammar import Grammar, GrammarError, check

VALUES = "v := *top*. a := v. b := v.\n"


def codes(grammar):
    return [(finding.code, finding.line) for finding in check(grammar)]


def test_a_feature_gives_its_node_the_type_that_introduces_it(typed):
    grammar = typed(VALUES + "t := *top* & [ F v ]. u := t & [ G v ].")
    assert grammar.structure("[ F a ]").type == "t"
    assert grammar.structure("[ G a ]").type == "u"
    assert grammar.structure("[ G a ]")["F"].type == "v"


def test_a_bound_brings_its_own_constraint(typed):
    grammar = typed(VALUES + "t := *top* & [ F v ]. l := t. r := t. both := l & r & [ F a ].")
    assert unify(grammar.structure("l"), grammar.structure("r"))["F"].type == "a"
    left, right = grammar.structure("l & [ F b ]"), grammar.structure("r")
    assert unify(left, right) is None
    assert [str(clash) for clash in explain(left, right)] == ["at F, b clashes with a"]


def test_a_bound_that_no_one_wrote_inherits_from_all_types_above_it(typed):
    grammar = typed(
        VALUES + "l := *top*. r := *top*. m := *top* & [ F a ]. x := l & r & m. y := l & r & m."
    )
    bound = grammar.structure("l & r")
    assert (bound.type, bound["F"].type) == ("l & m & r", "a")


def test_each_addendum_has_tags_of_its_own(typed):
    grammar = typed(VALUES + "t := *top* & [ F #1, G #1 ].\nt :+ [ H #1, I #1 ].")
    structure = grammar.structure("t & [ F a, H b ]")
    assert [structure[feature].type for feature in "FGHI"] == ["a", "a", "b", "b"]


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("< a >", "cons & [ FIRST a, REST null ]"),
        ("< >", "null"),
        ("< ... >", "list"),
        ("< a, ... >", "[ FIRST a ]"),
        ("< a, b . null >", "[ FIRST a, REST [ FIRST b, REST null ] ]"),
        ("<! !>", "[ LIST #1, LAST #1 ]"),
        ("< ! a ! >", "[ LIST [ FIRST a, REST #1 ], LAST #1 ]"),
        ("[ rest . First A ]", "[ REST [ FIRST a ] ]"),
        ("< 'dog >", '< "dog" >'),
    ],
)
def test_the_short_forms(typed, short, long):
    grammar = typed(VALUES)
    assert grammar.structure(short) == grammar.structure(long)


def test_strings_are_distinct_leaves_below_string(typed):
    read = typed().structure
    assert unify(read('< "a" >'), read("< string >"))["FIRST"] == "a"
    assert unify(read('< "a" >'), read('< "A" >')) is None
    assert unify(read('< "list" >'), read("< list >")) is None


def test_comments_and_documentation_are_skipped_but_not_inside_strings(typed):
    grammar = typed(
        '#| x := y.\n|# t := *top* & """ a "quote"; and\nu := v. """ [ F ";#|" ] ; G x\n"""more""".'
    )
    assert grammar.structure("t")["F"] == ";#|"
    assert codes(grammar) == []


def test_untidy_files_load_with_warnings(typed):
    grammar = typed(
        VALUES + "n%20x := *top* & [ F a ].\nn%20x := *top* & [ F b ].\nn%20x : + [ G a ].\n"
        "unfinished := *top* & [ H",
        entries='good := sign & [ STEM < "x" > ].\nbad := sign & [ STEM < "y" >, CAT a & b ].',
    )
    assert [grammar.structure("n%20x")[feature].type for feature in "FG"] == ["b", "a"]
    assert list(grammar.words) == ["x"]
    assert codes(grammar) == [("defined-twice", 3), ("syntax", 5), ("constraint-clash", 15)]


@pytest.mark.parametrize(
    ("types", "code", "line", "words"),
    [
        ("t := *top* &\n [ F nul ].", "undefined-type", 2, "did you mean null?"),
        ('t := list & "x".', "undefined-type", 1, "a string cannot be a supertype"),
        ("%(letter-set (av aeiou))", "syntax", 1, "this spelling rule cannot be read"),
        ("t := list. // a list", "syntax", 1, 'begin a comment with ";"'),
        ("t := sign & [ STEM < Frau > ].", "undefined-type", 1, "put it in quotes"),
        ("t := lsit.", "undefined-type", 1, "did you mean list?"),
        ("sing :+ [ F list ].", "undefined-type", 1, "did you mean sign?"),
        ("t := u.\nu := t.", "type-cycle", 1, "a cycle of: t, u"),
        (
            "t := *top* & [ F list ].\nu := *top* & [ F list ].",
            "feature-introduced-twice",
            2,
            "g.tdl:1",
        ),
        ("t := sign & [ STEM.FRIST list ].", "undefined-feature", 1, "did you mean FIRST?"),
        ("t := sign & [ STEM #1 & [ REST #1 ] ].", "cyclic-constraint", 1, "contain itself"),
        ("t := *top* & [ F list ]\nu := t.", "syntax", 1, 'add "."'),
        ("t := *top* &\n [ F list G list ].", "syntax", 2, 'is a "," or "&" missing?'),
        ("t := *top* & [ F < list ].", "syntax", 1, '"<" is never closed'),
        ('t := *top* & [ F "x ].', "syntax", 1, "quote is never closed"),
    ],
)
def test_check_names_the_mistake_and_its_line(typed, types, code, line, words):
    (finding,) = check(typed(types))
    assert (finding.severity, finding.code, finding.line) == ("error", code, line)
    assert words in f"{finding.message} {finding.hint}"


def test_a_constraint_that_cannot_hold_names_the_two_definitions(typed):
    (finding,) = check(
        typed(
            VALUES + "t := *top* & [ F v ].\nl := t &\n [ F a ].\nl2 := l.\nr := t & [ F b ].\n"
            "both := l2 & r.\nbelow := both."
        )
    )
    assert (finding.code, finding.line) == ("constraint-clash", 7)
    assert finding.message.endswith("both cannot hold: at F, a clashes with b")
    assert finding.hint == "a comes from l (g.tdl:4); b comes from r (g.tdl:6)"


def test_a_syntax_error_stops_the_loading_if_a_rule_needs_that_type(typed):
    with pytest.raises(GrammarError, match=r'g.tdl:1:18: this "\[" is never closed'):
        typed("phrase := sign & [ ARGS < sign >.", rules="r := phrase.")


@pytest.mark.parametrize(
    "types",
    [
        "loop := *top* & [ NEXT loop ].",
        "loop := *top* & [ NEXT other ]. other := loop.",
        "loop := *top* & [ NEXT.NEXT list ].",
        "l := *top*. r := *top*. loop := l & r & [ NEXT l & r ].",
    ],
)
def test_a_type_that_expands_without_end_hits_a_limit_that_names_it(typed, types):
    with pytest.raises(LimitError, match=r"g\.tdl:1: the type loop expands without end"):
        typed(types, entries='e := sign & [ STEM < "e" >, CAT loop ].')


def test_a_unification_that_expands_without_end_names_the_type(typed):
    grammar = typed(
        "t := *top*. l := t & [ L t ]. r := t & [ R t ].\n"
        "both := l & r & [ L #1 & l0, R r0, N t ]. l0 := t. r0 := t.\n"
        "copy := list & [ NEW list ].\n"
        "copy-cons := copy & cons & [ REST copy & [ NEW #rest ], NEW < [ ], [ ] . #rest > ]."
    )
    growing = grammar.structure("copy & [ NEW #1 ] & < [ ] . list >")
    with pytest.raises(LimitError, match="the type copy-cons expands without end"):
        unify(growing, grammar.structure("[ NEW.REST #1, REST #1 ]"))


def test_deep_brackets_hit_a_limit(tdl_file):
    file = tdl_file("t := *top* & " + "[ F " * 300 + "list" + " ]" * 300 + ".")
    with pytest.raises(LimitError, match=r"g\.tdl:1: brackets are nested"):
        Grammar.load(file, limits=Limits(max_nesting=100))


@pytest.mark.parametrize(
    ("types", "message"),
    [
        ("t := *top* & [ F /l list ].", "default values, written with /, are not supported"),
        ("t := *top* & [ F list / null ].", "default values"),
        (":begin :instance :status token-mapping-rule.\nr := sign.", "token mapping is not"),
        (':include "g".', "g.tdl includes itself"),
        (':include "lexicon".', "lexicon.tdl cannot be included: there is no such file"),
    ],
)
def test_what_is_not_read_is_refused(typed, types, message):
    with pytest.raises(GrammarError, match=message):
        typed(types)


def test_a_grammar_is_given_by_its_folder_or_its_configuration(configured, write):
    folder = configured(
        "parsing-roots := root\n other. ; two\n",
        ':include "more/types".',
        "root := sign. other := t.",
    )
    write("g/more/types.tdl", ':include "inner.tdl".')
    write("g/more/inner.tdl", "\n\nt := sing.")
    for name in (folder, "g/ace/config.tdl"):
        (finding,) = check(Grammar.load(name))
        assert (finding.file, finding.line) == ("g/more/inner.tdl", 3)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("parsing-roots := rot.", r"config.tdl:3:1: the root rot is not defined"),
        ("parsing-roots := root\northo-max-rules := 2.", "config.tdl:3:1: this setting cannot be"),
        ("token-mapping := enabled.", "token mapping is not supported"),
        ('grammar-top := "../tpo.tdl".', "tpo.tdl cannot be read: there is no such file"),
    ],
)
def test_a_mistake_in_the_configuration_names_its_line(configured, settings, message):
    with pytest.raises(GrammarError, match=message):
        Grammar.load(configured(settings))


def test_a_script_for_the_lkb_is_refused(write):
    write("old/lkb/script", '(lkb-load-lisp (this-directory) "globals.lsp")')
    for name in ("old", "old/lkb/script"):
        with pytest.raises(GrammarError, match="a script for the LKB is not read"):
            Grammar.load(name)


def test_one_file_of_a_larger_grammar_points_to_the_configuration(write):
    with pytest.raises(GrammarError, match="this is no whole grammar"):
        Grammar.load(write("types.tdl", "noun := head."))


def test_a_grammar_in_the_usual_notation_may_still_end_in_tdl(write):
    grammar = Grammar.load(write("old.tdl", "S -> 'x' ':=' 'y'"))
    assert (grammar.is_typed, list(grammar.words)) == (False, ["x", ":=", "y"])


def test_a_mistake_behind_a_whole_definition_does_not_take_it_away(typed):
    grammar = typed("t := sign.\nu = t.")
    assert (grammar.structure("t").type, codes(grammar)) == ("t", [("syntax", 2)])


@pytest.mark.parametrize(
    "text", ["sign := [", 'a := b & """ open', "a := b & [ F /c ].", "a := *top* & [ F a ].", None]
)
def test_the_file_for_translation_may_be_faulty_or_missing(tdl_file, write, text):
    file = tdl_file(entries='a := sign & [ STEM < "a" > ].')
    write(file, Path(file).read_text() + ':include "mtr".')
    if text:
        write("mtr.tdl", text)
    grammar = Grammar.load(file)
    assert (list(grammar.words), len(check(grammar))) == (["a"], 1)


def test_a_tag_that_stands_once_is_probably_misspelt(typed):
    findings = check(typed("t := sign & [ STEM #stem, ARGS #stem, CAT #setm ]."))
    assert [(each.code, each.hint) for each in findings] == [("lone-tag", "did you mean #stem?")]


def test_irregular_forms_that_no_setting_names_are_reported(configured, write):
    write("g/irregs.tab", '"\n; only a comment\n"')
    assert check(Grammar.load(configured(""))) == []
    write("g/irregs.tab", "went past go")
    assert [each.code for each in check(Grammar.load("g"))] == ["unused-file"]


def test_the_name_of_an_entry_stands_for_its_structure(typed):
    grammar = typed(entries="'Ala := sign & [ STEM < \"'ala\" > ].")
    assert grammar.structure("'ala")["STEM", "FIRST"] == "'ala"


def problems_of(file):
    try:
        return check(Grammar.load(file))
    except GrammarError as error:
        return error.problems


def text_at(text, span):
    assert span.line == span.end_line
    return text.split("\n")[span.line - 1][span.column - 1 : span.end_column - 1]


@pytest.mark.parametrize(
    ("line", "code", "marked", "mended"),
    [
        ("t := Nuon.", "undefined-type", "Nuon", "t := noun."),
        ("t := *tpo*.", "undefined-type", "*tpo*", "t := *top*."),
        ("t := sign & [ CAT nuon ].", "undefined-type", "nuon", "t := sign & [ CAT noun ]."),
        (
            "t := sign & [ CAT.ste.STEM list ].",
            "undefined-feature",
            "ste",
            "t := sign & [ CAT.STEM.STEM list ].",
        ),
        ("nuon :+ [ F *top* ].", "undefined-type", "nuon", "noun :+ [ F *top* ]."),
        ("t := sign & [ CAT noun.", "syntax", "[", "t := sign & [ CAT noun ]."),
        ("t := sign ].", "syntax", "]", "t := sign ."),
        ("t := sign", "syntax", None, "t := sign."),
    ],
)
def test_a_mistake_carries_its_kind_its_span_and_its_fix(tdl_file, line, code, marked, mended):
    types = f"noun := *top*.\n{line}"
    (problem,) = problems_of(tdl_file(types))
    assert (problem.code, problem.line) == (code, 2)
    assert marked is None or text_at(types, problem.span) == marked
    ((_, span, text),) = problem.fixes[0].changes
    assert line[: span.column - 1] + text + line[span.end_column - 1 :] == mended


def test_no_fix_is_offered_that_leaves_the_statement_unreadable(tdl_file):
    (problem,) = problems_of(tdl_file("t := sign & [ CAT [ CAT sign ."))
    assert "never closed" in problem.message
    assert problem.fixes == ()


def test_a_misspelt_root_is_mended_in_the_configuration(configured):
    (problem,) = problems_of(configured("parsing-roots := roto."))
    ((file, span, text),) = problem.fixes[0].changes
    assert (problem.code, Path(file).name, text) == ("undefined-root", "config.tdl", "root")
    assert text_at(Path(file).read_text(encoding="utf-8"), span) == "roto"


def test_a_missing_include_has_its_own_code(tdl_file):
    assert [problem.code for problem in problems_of(tdl_file(':include "x".'))] == ["missing-file"]


@pytest.mark.parametrize("line", ["t := *top* & [ F t ].", "t := " + "[ F " * 300])
def test_a_limit_has_its_place_as_data(tdl_file, line):
    with pytest.raises(LimitError) as refusal:
        Grammar.load(tdl_file(f"a := *top*.\n{line}"))
    assert (Path(refusal.value.file).name, refusal.value.line) == ("g.tdl", 2)


def test_a_type_that_many_entries_lack_is_searched_for_once(typed, monkeypatch):
    searches = []
    monkeypatch.setattr(order, "closest", lambda name, _: searches.append(name) or "sign")
    grammar = typed(entries="\n".join(f'w{n} := sing & [ STEM < "w" > ].' for n in range(300)))
    assert [problem.hint for problem in grammar.typed.problems] == ["did you mean sign?"] * 300
    assert searches == ["sing"]
