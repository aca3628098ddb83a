"""The arguments and options that several commands share."""

import os
import sys
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

import click

from earley.apps.cli import usage_notes
from earley.apps.cli.models import is_model
from earley.apps.cli.output import FILES_READ
from earley.parser import Parser
from earley.strategies.registry import (
    CHART_STRATEGIES,
    GRAPH_STRATEGIES,
    LOOKAHEAD_STRATEGIES,
    STACK_STRATEGIES,
    STRATEGIES,
    TABLE_STRATEGIES,
)
from fstruct import Limits, Problem, ReadError
from fstruct.notation.hints import did_you_mean
from fstruct.values.walks import arcs_of, features_within
from grammar import Case, Grammar, GrammarError
from grammar.files.bundled import SUFFIXES, suite_beside
from grammar.files.decoding import codec_name
from grammar.files.locating import locate
from grammar.files.text import read_signs
from grammar.grammar import Notation
from grammar.notation.dialects.detection import dialect_of

F = TypeVar("F", bound=Callable[..., Any])

_NO_GRAMMARS = {
    ".suite": ("this is a suite, not a grammar", "run it with: earley test GRAMMAR SUITE"),
    ".mrg": ("this is a treebank, not a grammar", "`earley train` learns a parser from it"),
}
_LIMITS = [field.name for field in fields(Limits)]
LIMITS_HELP = "\b\nEach limit has an option that takes a number:\n" + "\n".join(
    "  " + "  ".join("--" + name.replace("_", "-") for name in _LIMITS[at : at + 3])
    for at in range(0, len(_LIMITS), 3)
)
LOOKAHEAD_HELP = "How many words ll looks ahead. Default: 1."
STRATEGIES_HELP = "\b\n" + "\n".join(
    textwrap.fill(
        f"{title}: {', '.join(names)}", 72, subsequent_indent="  ", break_on_hyphens=False
    )
    for title, names in [
        ("Strategies with a chart", CHART_STRATEGIES),
        ("With a stack", STACK_STRATEGIES),
        ("With a table", TABLE_STRATEGIES),
        ("With a lookahead automaton", LOOKAHEAD_STRATEGIES),
        ("With a graph-structured stack", GRAPH_STRATEGIES),
    ]
)


class Number(click.types.IntParamType):
    """A whole number from `least` up. Unlike `click.IntRange`, it adds nothing to the help."""

    name = "number"

    def __init__(self, least: int) -> None:
        self._least = least

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        number: int = super().convert(value, param, ctx)
        if number < self._least:
            self.fail(f"it must be at least {self._least}", param, ctx)
        return min(number, sys.maxsize)


def _checked_encoding(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    try:
        return None if name is None else codec_name(name)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


encoding = click.option(
    "--encoding",
    metavar="NAME",
    callback=_checked_encoding,
    help="Read files that are not UTF-8 as this, such as cp1251. Default: a guess.",
)
exact = click.option(
    "--exact", is_flag=True, help="Take the words as given: keep punctuation and capitals."
)
no_lexicon = click.option(
    "--no-lexicon",
    "lexicon",
    flag_value=False,
    default=True,
    help="Ask no outside lexicon for unknown words.",
)
all_nodes = click.option(
    "--all-nodes", is_flag=True, help="Also draw the nodes that the grammar's %splice leaves out."
)
features = click.option(
    "--features",
    "shown",
    metavar="LIST",
    help="Draw only these, such as CASE,NP:AGR; or all, or none.",
)
start = click.option("--start", metavar="CATEGORY", help="Use this start category instead.")
input_file = click.option(
    "--input", "input_file", metavar="FILE", help="Read a sentence a line; - is standard input."
)
treebanks = click.argument("treebanks", metavar="TREEBANK...", nargs=-1, required=True)
function_mark = click.option(
    "--function-mark",
    type=click.Choice(list("-:#/_")),
    default="-",
    help="What begins the function in a label such as NP-SBJ. Default: -.",
)
sentences = click.argument("sentences", metavar="[SENTENCE]...", nargs=-1)


def number(flag: str, least: int, default: int, text: str) -> Callable[[F], F]:
    text = f"{text} Default: {default}."
    return click.option(flag, type=Number(least), default=default, metavar="N", help=text)


jobs = number("--jobs", 1, 1, "Work in N processes.")


def strategy(default: str) -> Callable[[F], F]:
    """Adds --strategy, --greedy, --lookahead and --kind."""
    choice, text = click.Choice(STRATEGIES), f"The algorithm. Default: {default}."
    name = click.option("--strategy", type=choice, default=default, metavar="NAME", help=text)
    greedy = click.option("--greedy", is_flag=True, help="With a stack, do not backtrack.")
    kinds = ["lr0", "slr", "lalr", "lr1"]
    text = f"The table of lr and recursive-ascent: {', '.join(kinds)}. Default: lalr."
    kind = click.option("--kind", type=click.Choice(kinds), metavar="KIND", help=text)
    lookahead = click.option("--lookahead", type=Number(1), metavar="K", help=LOOKAHEAD_HELP)
    return lambda command: name(greedy(lookahead(kind(command))))


def limits(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds an option for each limit, and passes them on as `limits`."""

    @wraps(command)
    def with_limits(**options: Any) -> Any:
        given = {name: value for name in _LIMITS if (value := options.pop(name)) is not None}
        return command(limits=Limits(**given), **options)

    decorated: Callable[..., Any] = with_limits
    for name in _LIMITS:
        flag = "--" + name.replace("_", "-")
        decorated = click.option(flag, type=Number(1), hidden=True)(decorated)
    return decorated


@dataclass(frozen=True)
class GrammarSource:
    """The grammar that the command line names, with the options to load it or reload it."""

    name: str
    notation: Notation | None
    start: str | None
    limits: Limits
    encoding: str | None = None
    strategy: str = "earley"
    greedy: bool = False
    lookahead: int | None = None
    kind: str | None = None
    lexicon: bool = True
    shown: str | None = None
    all_nodes: bool = False

    def parser(self) -> Parser:
        return Parser(
            self.load(),
            strategy=self.strategy,
            greedy=self.greedy,
            lookahead=self.lookahead,
            kind=self.kind,
            lexicon=self.lexicon,
            limits=self.limits,
        )

    def load(self, *, warns: bool = True) -> Grammar:
        """With `warns`, the mistakes that a typed grammar has loaded with are printed."""
        if os.path.isfile(self.name) and is_model(self.name):
            hint = "of the commands, only parse and evaluate take one"
            raise ReadError([Problem(self.name, 0, 0, "this is a model, not a grammar", hint)])
        try:
            grammar = Grammar.load(
                self.name, notation=self.notation, limits=self.limits, encoding=self.encoding
            )
        except GrammarError as error:
            if error.problems[0].line and (other := _NO_GRAMMARS.get(Path(self.name).suffix)):
                raise ReadError([Problem(self.name, 0, 0, *other)]) from None
            raise
        if context := click.get_current_context(silent=True):
            context.meta.setdefault(FILES_READ, set()).update(grammar.files)
        if warns:
            usage_notes.on_faults(grammar, self.name)
        if self.shown is not None:
            grammar.shown = _picked(self.shown, grammar)
        if self.all_nodes:
            grammar.spliced = frozenset()
        return grammar if self.start is None else grammar.with_start(self.start)

    def suite(self, file: str, grammar: Grammar) -> list[Case]:
        """Read a suite that was written for `grammar`."""
        from earley.authoring.suites.running import suite_at  # imported here to keep start-up short

        return suite_at(file, grammar, self.limits, self.encoding)

    def cases(self, file: str, grammar: Grammar) -> list[Case]:
        """Like `suite`, but return the cases as they hold for `grammar` and no other."""
        return [case.for_words(grammar.words) for case in self.suite(file, grammar)]


def _picked(option: str, grammar: Grammar) -> frozenset[str] | None:
    """Return the features that --features names, or None for all. Raises `UsageError`."""
    names = frozenset(option.replace(",", " ").split())
    if names in ({"all"}, {"none"}):
        return frozenset() if "none" in names else None
    if grammar.typed:
        introduced = grammar.typed.hierarchy.introducers
        for name in (
            f for each in sorted(names) for f in each.rpartition(":")[2].upper().split(".")
        ):
            if name not in introduced:
                hint = did_you_mean(name, introduced)
                raise click.UsageError(f"no type has the feature {name}{'; ' * bool(hint)}{hint}")
        return names
    arcs = [(r.graph, *arc) for r in grammar.samples for arc in arcs_of(r.graph, *r.graph.roots)]
    known = {feature for _, feature, _ in arcs}
    for feature in sorted({name.rpartition(":")[2] for name in names} - known):
        inner = feature.rpartition(".")[2]
        for graph, outer, value in arcs:
            if inner in features_within(graph, value):
                raise click.UsageError(f"{inner} lies within {outer}; pick {outer} as a whole")
        hint = did_you_mean(feature, known)
        raise click.UsageError(f"no category has the feature {feature}{'; ' * bool(hint)}{hint}")
    return names


def grammar(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add GRAMMAR and the options for loading it to `command`, and pass them on as `source`.

    `source` also holds the options `strategy`, `no_lexicon`, `features` and `all_nodes`, if the
    command has them.
    """

    @click.argument("name", metavar="GRAMMAR")
    @start
    @click.option(
        "--notation",
        type=click.Choice(["plain", "feature"]),
        help="Read the grammar this way, whatever its text and file name suggest.",
    )
    @encoding
    @limits
    @wraps(command)
    def with_grammar(
        name: str,
        start: str | None,
        notation: Notation | None,
        limits: Limits,
        encoding: str | None,
        **options: Any,
    ) -> Any:
        chosen = {
            key: options.pop(key)
            for key in ("strategy", "greedy", "lookahead", "kind", "lexicon", "shown", "all_nodes")
            if key in options
        }
        return command(
            source=GrammarSource(name, notation, start, limits, encoding, **chosen), **options
        )

    return with_grammar


def refuse_grammars_as_suites(suites: Sequence[str], limits: Limits) -> None:
    """Raise `UsageError` if the ending of one of `suites` says that it is a grammar."""
    for name in suites:
        text = read_signs(name, limits) if Path(name).suffix.lower() in SUFFIXES else ""
        if "->" in text or dialect_of(text, ""):
            raise click.UsageError(
                f"{name} is a grammar, not a suite; to run a suite on several grammars, use: "
                "earley compare GRAMMAR OTHER... --suite SUITE"
            )


def default_suite(source: GrammarSource) -> str:
    """Return the suite beside the grammar. Raises `ReadError` if there is none."""
    suite = suite_beside(locate(source.name))
    if not suite.exists():
        source.load()  # a mistake in the grammar comes first
        hint = "write it, with one sentence a line and a * before each bad one, or name another"
        if (recorded := suite.parent.parent / "gold").joinpath("relations").is_file():
            hint = f"name a suite, or a profile such as {recorded}"
        raise ReadError([Problem(str(suite), 0, 0, "there is no such suite", hint)])
    return str(suite)
