"""A grammar in BNF equals the same grammar in the usual notation, or is refused at its place."""

import time

import pytest

from grammar import Grammar, GrammarError, check

ARITHMETIC = """\
; sums and products
<sum> ::= <sum> + <big term>
        | <big term>
<big term> ::= <big term> * <atom-1> | <atom-1>
<atom-1> ::= ( <sum> ) | x | 1
"""


def lines(text):
    return text.replace(" ¶ ", "\n")


@pytest.mark.parametrize(
    ("bnf", "usual"),
    [
        (
            "<s> ::= <np> 'run' ¶ <np> ::= dogs | \"big cats\"",
            "s -> np 'run' ¶ np -> 'dogs' | 'big cats'",
        ),
        ("<a b-c> ::= <a  b-c> x | ⟨d⟩", "a_b-c -> a_b-c 'x' | d"),
        ("<a> ::= x ¶ | y | ¶ z ¶    w", "a -> 'x' | 'y' | 'z' 'w'"),
        ("<a> ¶   ::= x \\ ¶ y", "a -> 'x' 'y'"),
        ("<a> ::= | x | ε | '' | <empty>", "a -> | 'x' | | |"),
        ("<a> ::= ¶ | <a> x ¶ | <a> y", "a -> | a 'x' | a 'y'"),
        ("<a> ::= <empty> ¶ <empty> ::= x", "a -> empty ¶ empty -> 'x'"),
        ("%start <b> ¶ <a> → x ¶ <b> := <a>", "%start b ¶ a -> 'x' ¶ b -> a"),
        ("<a> ::= x [0.25] | y [.75]", "a -> 'x' [0.25] | 'y' [0.75]"),
        # comments and end marks
        ("(* a ¶ b *) ¶ ; c -> d ¶ // e ¶ <a> ::= 'x' /* f */ | 'y' # g | <h>", "a -> 'x' | 'y'"),
        ("<a> ::= x ¶ # | y ¶  | z // last", "a -> 'x' | 'z'"),
        ("<a> ::= <b> ; ¶ <b> ::= x ¶  | y ¶  ;", "a -> b ¶ b -> 'x' | 'y'"),
        ("<a> ::= <b> ; <b> . ¶ <b> ::= x", "a -> b ';' b '.' ¶ b -> 'x'"),
        # signs that are words
        ("<e> ::= <e> + <t> | ( <e> ) | 'x'", "e -> e '+' t | '(' e ')' | 'x'"),
        ("<e> ::= (<e>) | -<e> | f(<e>,<e>)", "e -> '(' e ')' | '-' e | 'f' '(' e ',' e ')'"),
        ("<s> ::= (<s>)<s> | <s> ?", "s -> '(' s ')' s | s '?'"),
        ("<o> ::= + | * | ++ | < | <= | > | c#", "o -> '+' | '*' | '++' | '<' | '<=' | '>' | 'c#'"),
        ("<p> ::= ( | ) | [ ] | {", "p -> '(' | ')' | '[' ']' | '{'"),
        (
            r"""<w> ::= don't | '\' | "\"" | '|' | ‘a’""",
            r"""w -> "don't" | '\' | '"' | '|' | 'a'""",
        ),
        # signs of EBNF
        ("<np> ::= <det>? <adj>* <n>+ too", "np -> det? adj* n+ 'too'"),
        ("<np> ::= [ <det> ] { <adj> } dog", "np -> det? adj* 'dog'"),
        ("<a> ::= { <b> } | [ <c> 'x' ]", "a -> b* | (c 'x')"),
        ("<t> ::= <f> {(* | /) <f>}", "t -> f ({'*' | '/'} f)*"),
        ("<e> ::= <t> { + <t> } [ else <e> ]", "e -> t ('+' t)* ('else' e)"),
        ("<n> ::= (0 | 1)+ ( . <n> )?", "n -> {'0' | '1'}+ ('.' n)"),
        # names without angle brackets
        ("expr ::= term '+' expr | term", "expr -> term '+' expr | term"),
        (
            "a ::= b+ (',' b)* [the-end] ; ¶ b ::= (a a) | {a} .",
            "a -> b+ (',' b)* the-end? ¶ b -> a a | a*",
        ),
    ],
)
def test_bnf_means_what_the_usual_notation_means(bnf, usual):
    assert Grammar.from_string(lines(bnf)) == Grammar.from_string(lines(usual))


@pytest.mark.parametrize(
    ("bnf", "place", "message"),
    [
        ("<e> ::= <e>+<t> | x", (1, 12), "could be a word"),
        ("<e> ::= <e>+ <t> | x", (1, 12), "could be a word"),
        ("<r> ::= <r>* | x", (1, 12), "could be a word"),
        ("e ::= e + t", (1, 9), "could be a word"),
        ("<e> ::= ( <e> ) | 'x'", (1, 9), "could be words"),
        ("e ::= ( e )", (1, 7), "could be words"),
        ("<np> ::= (<det>) dog", (1, 10), "could be words"),
        ("<block> ::= { <s> } | x", (1, 13), "could be words"),
        ("<v> ::= <v>[<e>] | x", (1, 12), "could be words"),
        ("<a> ::= very* good", (1, 13), "part of the word"),
        ("<a> ::= x | /* <text> */", (1, 13), "a comment, or words"),
        ("<a> ::= 'x' ; a letter", (1, 13), "a comment, or words"),
        ("<a> ::= ¶ | x ¶ | y", (2, 1), "an empty rule"),
        ("<d> ::= [0-9]+", (1, 9), "range"),
        ("<d> ::= 0 | ... | 9", (1, 13), "range"),
        ("<d> ::= 'a'..'z'", (1, 12), "range"),
        ("<d> ::= <a>{2,3}", (1, 12), "a number"),
        ("<a> ::= x ¶ <b> = y", (2, 5), "not the arrow"),
        ("<a> ::= x ¶ <b> y", (2, 1), 'has no "::="'),
        ("<a> ::= x <b> ::= y", (1, 15), 'second "::="'),
        ("<a> ::= x ¶ b ::= 'y'", (2, 1), "only some"),
        ("<a b> ::= x ¶ <a_b> ::= y", (2, 1), "both be called a_b"),
        ("<a> ::= 's | 'll", (1, 9), "never closed"),
        ("<a> ::= x ¶ /* y", (2, 1), "never closed"),
        ("<a> ::= <b c", (1, 9), "angle bracket"),
        ("a ::= ('x' b", (1, 7), "no partner"),
        ("a ::= b, c", (1, 8), "neither a name nor a word"),
        ("My grammar ¶ <a> ::= x", (1, 1), "no rule"),
        ("S -> A ¶ <a> ::= x", (2, 1), "the grammar is not"),
    ],
)
def test_what_could_be_misread_is_refused(bnf, place, message):
    with pytest.raises(GrammarError) as error:
        Grammar.from_string(lines(bnf))
    (problem,) = error.value.problems
    assert ((problem.line, problem.column), message in problem.message) == (place, True)


def test_one_run_finds_the_mistake_of_each_rule():
    with pytest.raises(GrammarError) as error:
        Grammar.from_string("<a> ::= 'x\n<b> ::= y\n<c> ::= [a-z]")
    assert [problem.line for problem in error.value.problems] == [1, 3]


def test_a_rule_knows_its_line_and_its_text():
    rules = Grammar.from_string("\n<a> ::= x // one\n  | y /* two */ z\n").rules
    assert [(rule.line, rule.text) for rule in rules] == [(2, "<a> ::= x"), (3, "<a> ::= y z")]


def test_check_points_at_the_name_and_answers_in_bnf():
    (found,) = check(Grammar.from_string("<s> ::= go\n  | go <noun phrase>"))
    assert (found.code, found.line, found.column) == ("undefined", 2, 9)
    assert "<noun_phrase> ::=" in found.hint


def test_the_commands_work_on_bnf(earley, write):
    write("g.txt", ARITHMETIC)
    assert earley("parse", "g.txt", "(x+1)*x", "--count").out == "1: (x+1)*x\n"
    assert earley("parse", "g.txt", "x+1", "--start", "<big term>").status == 1
    assert earley("parse", "g.txt", "x*1", "--start", "<big term>").status == 0
    assert earley("why", "g.txt", "x +", "--format", "json").json[0]["stuck"]["position"] == 2
    assert set(earley("generate", "g.txt", "--max-length", "1").out.split()) == {"x", "1"}
    assert earley("check", "g.txt").out == ""
    earley("transform", "g.txt", "cnf", "--output", "cnf.cfg")
    assert earley("compare", "g.txt", "cnf.cfg", "--max-length", "5").status == 0


def test_why_names_the_lines_of_an_ambiguity(earley, write):
    write("g.bnf", "<s> ::= <a>\n  | <b>\n<a> ::= x\n<b> ::= x")
    out = earley("why", "g.bnf", "x").out
    assert "<s> ::= <a>  (g.bnf:1)" in out
    assert "<s> ::= <b>  (g.bnf:2)" in out


@pytest.mark.parametrize(("file", "text"), [("g.bnf", "<s> ::= dog"), ("g.gr", "1 s dog")])
def test_repair_refuses_with_a_command_that_helps(earley, write, file, text):
    write(file, text), write("s", "dogs")
    refusal = earley("repair", file, "s", "--apply", "1")
    assert refusal.status == 2
    command = refusal.err.partition("convert it first: earley ")[2].split()
    assert earley(*command).status == 0
    assert earley("repair", command[-1], "s", "--apply", "1").status == 0


def test_compare_finds_the_dialects_in_a_folder(earley, write):
    write("g.cfg", "S -> 'a'"), write("all/a.bnf", "<s> ::= a"), write("all/b.gr", "1 S a")
    rows = earley("compare", "g.cfg", "all", "--format", "json").json
    assert [(row["missing"], row["extra"]) for row in rows] == [([], [])] * 2
    assert "is a grammar, not a suite" in earley("test", "g.cfg", "all/b.gr").err


@pytest.mark.parametrize("opener", ["/*", "(*"])
def test_many_comments_that_are_never_closed_are_refused_at_once(opener):
    started = time.process_time()
    with pytest.raises(GrammarError, match="3:1: this comment is never closed"):
        Grammar.from_string("<s> ::= a\n/* one */ (* two *)\n" + f"{opener} remark\n" * 30_000)
    assert time.process_time() - started < 10


def test_a_comment_that_is_never_closed_may_be_words_or_close_another():
    grammar = Grammar.from_string("<s> ::= a /* remark (*/ b /*")
    assert grammar.rules[0].daughters == ("a", "b", "/*")
