"""Parsing with typed grammars: words, rules, roots, trees and meanings."""

import math
import pickle
from itertools import islice

import pytest
import regex
from delphin import itsdb, mrs
from delphin.codecs import simplemrs

from earley import LimitError, Limits, Parser, StrategyError, binarize, run_suite
from grammar import Grammar, check
from tests.support.files import corpus

STAGES = """
stage := *top*. s0 := stage. s1 := stage. s2 := stage. s3 := stage.
step := sign & [ ARGS < sign > ].
"""
LETTERS = "%(letter-set (!c bdgmnpt))\n%(letter-set (!v aeiou))\n%(wild-card (?v aeiou))\n"


def step(name, before, after, affix=""):
    return f"{name} := {affix} step & [ CAT {after}, ARGS < [ CAT {before} ] > ].\n"


def entries(*stems):
    lists = ('", "'.join(stem.split()) for stem in stems)
    return "\n".join(f'e{n} := sign & [ CAT s0, STEM < "{s}" > ].' for n, s in enumerate(lists))


def rule_names(tree):
    return [node.rule_name for node in tree.subtrees()]


def accepted(parser, *sentences):
    return [sentence for sentence in sentences if parser.parse(sentence)]


def test_spelling_rules_with_letter_sets(typed):
    rule = step("past", "s0", "s1", "%suffix (!v!c !v!c!ced) (e ed) (?vy ?vyed) (!cy !cied)")
    grammar = typed(
        STAGES,
        "root := sign & [ CAT s1 ].",
        lexical_rules=LETTERS + rule,
        entries=entries("stop", "Like", "play", "study"),
    )
    good = ["stopped", "LIKED", "played", "studied"]
    assert accepted(Parser(grammar), *good, "stopted", "stoped", "stop", "plaied") == good


def test_rules_without_spelling_apply_before_between_and_after_affixes(typed):
    rules = [
        step("before", "s0", "s1"),
        step("prefix", "s1", "s2", "%prefix (* un\\-)"),
        step("between", "s2", "s3"),
        step("suffix", "s3", "list", "%suffix (* =s)"),
        step("after", "list", "string"),
    ]
    root = "root := sign & [ CAT string ]."
    parser = Parser(typed(STAGES, root, lexical_rules="".join(rules), entries=entries("do")))
    (tree,) = parser.parse("un-do=s")
    assert rule_names(tree) == ["after", "suffix", "between", "prefix", "before", "e0"]
    assert tree.leaves == ["un-do=s"]
    assert accepted(parser, "un-do", "do=s", "un-un-do=s") == []


def test_only_a_fully_spelt_word_enters_the_syntax(typed):
    grammar = typed(
        STAGES,
        "root := sign & [ CAT s2 ].",
        rules=step("phrase", "s0", "s2"),
        lexical_rules=step("plural", "s0", "s1", "%suffix (* s)")
        + step("late", "s2", "s2", "%suffix (* x)"),
        entries=entries("dog"),
    )
    assert accepted(Parser(grammar), "dog", "dogs", "dogx") == ["dog"]


def test_a_stem_of_several_tokens_takes_affixes(typed):
    rule = step("plural", "s0", "s1", "%suffix (* s)")
    parser = Parser(typed(STAGES, lexical_rules=rule, entries=entries("ice cream")))
    assert [tree.leaves for tree in parser.parse("Ice creams.")] == [["Ice", "creams"]]
    assert parser.parse("ices cream").unknown_words == ["ices", "cream"]


def test_an_irregular_form_replaces_the_regular_one(configured, write):
    write("g/irregs.tab", '"\n; a comment\nwent PAST go\ndreamt past dream\ndreamed past dream\n"')
    folder = configured(
        "irregular-forms := ../irregs.tab.",
        STAGES,
        lexical_rules=step("past", "s0", "s1", "%suffix (* ed)"),
        entries=entries("go", "walk", "dream"),
    )
    good = ["went", "walked", "dreamt", "dreamed"]
    parser = Parser(Grammar.load(folder))
    assert [parser.parse(word).count for word in [*good, "goed"]] == [1, 1, 1, 1, 0]


def test_tokens_come_from_the_repp_file(configured, write):
    write("g/t.rpp", ":[ +]\n!ä\t\tae\n")
    parser = Parser(
        Grammar.load(configured('preprocessor := "../t.rpp".', STAGES, entries=entries("a baer")))
    )
    assert parser.parse("a+bär\r").tokens == ["a", "baer"]
    assert parser.parse("a+bär", exact=True).tokens == ["a+bär"]
    assert regex.DEFAULT_VERSION == regex.V0, "NLTK could not be imported now"


def test_a_reading_counts_once_however_many_roots_it_fits(configured):
    roots = "one := sign & [ CAT s0 ]. two := sign. none := sign & [ CAT s1 ]."
    grammar = Grammar.load(
        configured("parsing-roots := none one two.", STAGES, roots, entries=entries("a", "a"))
    )
    assert Parser(grammar).parse("a").count == 2
    assert Parser(grammar, start="none").parse("a").count == 0
    assert Parser(grammar, start="[ CAT stage ]").parse("a").count == 2


@pytest.mark.parametrize(("daughters", "counts"), [(2, [1, 1, 2, 5, 14]), (3, [1, 0, 1, 0, 3])])
def test_every_derivation_is_a_reading(typed, daughters, counts):
    rule = f"r := sign & [ ARGS < {', '.join(['sign'] * daughters)} > ]."
    parser = Parser(typed(STAGES, rules=rule, entries=entries("a")))
    assert [parser.parse(["a"] * length).count for length in range(1, 6)] == counts


def test_a_rule_may_be_kept_for_the_whole_sentence(configured):
    rule = "r := sign & [ ARGS < sign, sign > ]."
    folder = configured("spanning-only-rules := R.", STAGES, rules=rule, entries=entries("a"))
    assert accepted(Parser(Grammar.load(folder)), "a a", "a a a") == ["a a"]


def test_daughters_are_deleted_at_the_top_of_the_mother_only(typed):
    grammar = typed(
        STAGES,
        "root := sign & [ ARGS null, CAT.ARGS < s1 > ].",
        rules="r := sign & [ ARGS < [ CAT s0, STEM #1 ] >, CAT [ ARGS < #2 >, STEM #1 ] ].\n"
        "s := sign & [ ARGS < [ CAT s0 ] >, CAT.ARGS null ].",
        entries=entries("a"),
    )
    assert [rule_names(tree) for tree in Parser(grammar).parse("a")] == [["r", "e0"]]


def test_a_tree_that_fails_in_a_restricted_feature_is_no_reading(typed):
    grammar = typed(
        STAGES,
        "root := sign & [ CAT s1 ].",
        rules='r := sign & [ CAT s1, ARGS < [ STEM < "a" > ], [ CAT s0 ] > ].\n'
        's := sign & [ CAT s1, ARGS < [ STEM < "b" > ], [ CAT s0 ] > ].',
        entries=entries("a", "b", "c"),
    )
    parser = Parser(grammar)
    assert [rule_names(tree) for tree in parser.parse("b c")] == [["s", "e1", "e2"]]
    assert parser.parse("c c").count == 0
    assert parser.parse("c c").why().explanations[0].clashes[0].path == ("STEM", "FIRST")


def test_a_loop_that_only_a_restricted_feature_ends_is_finite(typed):
    rule = "r := sign & [ STEM #rest, ARGS < [ STEM < [ ] . #rest > ] > ]."
    assert Parser(typed(STAGES, rules=rule, entries=entries("a b"))).parse("a b").count == 3


def test_a_cycle_in_a_daughter_fails(typed):
    grammar = typed(
        STAGES + "pair := *top* & [ A *top*, B *top* ].",
        "root := sign & [ CAT s1 ].",
        rules="r := sign & [ CAT s1, ARGS < [ CAT [ A #1, B #1 ] ] > ].",
        entries='a := sign & [ STEM < "a" >, CAT [ A #1, B.FIRST #1 ] ].\n'
        'b := sign & [ STEM < "b" >, CAT [ A #1, B #1 ] ].',
    )
    assert accepted(Parser(grammar), "a", "b") == ["b"]


def test_a_rule_that_feeds_itself_gives_infinitely_many_readings(typed):
    result = Parser(typed(STAGES, rules=step("r", "s0", "s0"), entries=entries("a"))).parse("a")
    assert result.count == math.inf
    assert sorted(len(rule_names(tree)) for tree in islice(result, 4)) == [1, 2, 3, 4]


def test_a_rule_that_grows_without_end_is_named(typed):
    rule = "grow := sign & [ CAT < #1 >, ARGS < [ CAT #1 ] > ]."
    parser = Parser(
        typed(STAGES, rules=rule, entries=entries("a")), limits=Limits(max_structure_depth=30)
    )
    with pytest.raises(LimitError, match=r"g\.tdl:\d+: the rule grow applies to its own result"):
        parser.parse("a")


def test_the_homework_grammar_accepts_what_the_untyped_one_does(hpsg):
    untyped = Parser(Grammar.load("imperative"))
    words = list(untyped.grammar.words)
    phrases = [[], *([a, b] for a in ("der", "den", "das", "die") for b in words[-6:])]
    sentences = [[*s, verb, *o] for s in phrases for verb in words[:8] for o in phrases[::5]]
    counts = [hpsg.parse(sentence).count for sentence in sentences]
    assert counts == [untyped.parse(sentence).count for sentence in sentences]
    assert sum(counts) > 20


def test_a_tree_has_labels_rule_names_and_resolved_signs(hpsg):
    (tree,) = hpsg.parse("Lies das Buch!")
    assert str(tree) == (
        "(S[head-comp] (V[imperative-sg] (V[lesen] Lies)) "
        "(NP[spr-head] (DET[das] das) (N[buch] Buch)))"
    )
    article = list(tree.subtrees())[4]
    assert article.features["SYNSEM", "LOCAL", "CAT", "HEAD", "CASE"].type == "acc"
    assert article.features["STEM", "FIRST"] == "das"
    assert (article.rule.file[-19:], article.span) == ("imperative-hpsg.tdl", (1, 2))
    assert str(article.showing("HEAD.CASE")) == "(DET[das, HEAD.CASE acc] das)"


def test_the_mrs_of_a_reading(hpsg):
    (tree,) = hpsg.parse("der Hund schläft")
    expected = """[ TOP: h0 INDEX: e2 RELS: <
        [ _the_q LBL: h4 ARG0: x3 [ x PER: third NUM: sg GEN: masc ] RSTR: h5 BODY: h6 ]
        [ _dog_n LBL: h7 ARG0: x3 ] [ _sleep_v LBL: h1 ARG0: e2 ARG1: x3 ] >
        HCONS: < h0 qeq h1 h5 qeq h7 > ]"""
    assert mrs.is_isomorphic(simplemrs.decode(tree.mrs), simplemrs.decode(expected))


def test_properties_are_mapped_by_subsumption(write):
    (source,) = Grammar.load("imperative-hpsg").files
    write(
        "config.tdl",
        f'grammar-top := "{source}".\nvariable-property-mapping := m.vpm.\n'
        "deleted-daughters := ARGS.",
    )
    write(
        "m.vpm",
        "ref-ind <> x\n* >> u\nPER NUM : PN\n second number <> 2\n third sg >> 3s",
    )
    (tree,) = Parser(Grammar.load("config.tdl")).parse("lies das Buch")
    variables = simplemrs.decode(tree.mrs).variables
    assert sorted(each["PN"] for name, each in variables.items() if name[0] == "x") == ["2", "3s"]


def test_results_and_trees_survive_pickling(hpsg):
    result = hpsg.parse("der Hund schläft")
    (tree,) = result
    assert list(pickle.loads(pickle.dumps(result))) == [tree]
    copy = pickle.loads(pickle.dumps(tree.children[0]))
    assert (str(copy), copy.features) == (str(tree.children[0]), tree.children[0].features)


def test_other_strategies_and_traces_are_refused(hpsg):
    with pytest.raises(StrategyError, match="typed grammar"):
        Parser(hpsg.grammar, strategy="cky")
    with pytest.raises(StrategyError, match="typed grammar"):
        hpsg.trace("schlaf")


def test_nothing_silently_drops_the_types(hpsg):
    (tree,) = hpsg.parse("schlaf")
    for losing in (
        lambda: hpsg.grammar.with_rules(hpsg.grammar.rules),
        lambda: binarize(tree, "l"),
    ):
        with pytest.raises(ValueError, match="typed grammar"):
            losing()


def test_a_suite_may_ask_for_values(hpsg):
    head = "[SYNSEM=[LOCAL=[CAT=[HEAD=[MOOD={}]]]]]".format
    lines = [f"schlaf => {head('imp')}", f"schlaf => {head('mood')}", f"*schlaf => {head('ind')}"]
    assert run_suite(hpsg.grammar, lines)
    report = run_suite(hpsg.grammar, [f"schlaf => {head('ind')}"])
    assert "got SYNSEM.LOCAL.CAT.HEAD.MOOD imp" in str(report)


@pytest.mark.filterwarnings("ignore:Invalid date field")
@pytest.mark.parametrize("name", ["Cree", "multi-wd-lex", "neg-mod-mod", "wh-eng-dev"])
def test_matrix_grammars_give_the_readings_and_meanings_that_ace_recorded(name):
    folder = corpus(f"matrix/{name}")
    parser = Parser(Grammar.load(folder))
    items = list(itsdb.TestSuite(folder / "gold").processed_items())
    results = [parser.parse(item["i-input"]) for item in items]
    assert [result.count for result in results] == [item["readings"] for item in items]
    for item, result in list(zip(items, results, strict=True))[:12]:
        ours = [simplemrs.decode(tree.mrs) for tree in result]
        for recorded in item.results():
            assert any(mrs.is_isomorphic(each, recorded.mrs()) for each in ours)


@pytest.mark.parametrize(
    ("stem", "pairs", "word"),
    [
        ("ba", "(* \u0301)", "bá"),
        ("bä", "(* \u0301n)", "bä\u0301n"),
        ("λασ", "(* ος)", "ΛΑΣος"),
        ("iz", "(* ler)", "İzler"),
        ("casa", "(a *) (e *) (i *) (o *) (u *)", "cas"),
        ("a", "(*\n b)", "ab"),
    ],
)
def test_affixes_with_marks_capitals_and_deletions(typed, stem, pairs, word):
    rule = step("r", "s0", "s1", f"%suffix {pairs}")
    grammar = typed(STAGES, "root := sign & [ CAT s1 ].", lexical_rules=rule, entries=entries(stem))
    assert Parser(grammar).parse(word).count == 1


def test_a_repp_file_is_read_like_the_other_files(configured, write):
    folder = configured('preprocessor := "../t.rpp".', STAGES, entries=entries("a b"))
    assert [finding.code for finding in check(Grammar.load(folder))] == ["missing-file"]
    write("g/t.rpp", "\ufeff  ; a comment\n:[+]\n")
    grammar = Grammar.load(folder)
    assert ("g/t.rpp" in grammar.files, Parser(grammar).parse("a+b").count) == (True, 1)
