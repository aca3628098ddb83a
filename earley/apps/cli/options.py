"""The arguments and options that several commands share."""

import sys
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import wraps
from typing import Any, TypeAlias

import click

from earley.apps.cli.loading import GrammarSource
from earley.strategies.registry import FAMILIES, STRATEGIES
from fstruct import Limits
from grammar.files.decoding import codec_name

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]

_LIMITS = [field.name for field in fields(Limits)]
_LIMIT_FLAGS = ["--" + name.replace("_", "-") for name in _LIMITS]
_LR_KINDS = ["lr0", "slr", "lalr", "lr1"]
# In a help text, \b keeps click from joining the lines that follow.
LIMITS_HELP = "\b\nEach limit has an option that takes a number:\n" + "\n".join(
    "  " + "  ".join(_LIMIT_FLAGS[at : at + 3]) for at in range(0, len(_LIMITS), 3)
)
_KIND_HELP = f"The table of lr and recursive-ascent: {', '.join(_LR_KINDS)}. Default: lalr."
LOOKAHEAD_HELP = "How many words ll looks ahead. Default: 1."


def strategies_help() -> str:
    rows = ["\b"]
    start = "Strategies with"
    for family, names in FAMILIES.items():
        row = f"{start} a {family}: {', '.join(names)}"
        rows += textwrap.wrap(row, 72, subsequent_indent="  ", break_on_hyphens=False)
        start = "With"
    return "\n".join([*rows, "", LIMITS_HELP])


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


def flag(name: str, text: str, *parameter: str) -> Decorator:
    return click.option(name, *parameter, is_flag=True, help=text)


def choice(name: str, metavar: str | None, values: Iterable[str], text: str) -> Decorator:
    return click.option(name, type=click.Choice(list(values)), metavar=metavar, help=text)


encoding = click.option(
    "--encoding",
    metavar="NAME",
    callback=_checked_encoding,
    help="Read files that are not UTF-8 as this, such as cp1251. Default: a guess.",
)
exact = flag("--exact", "Take the words as given: keep punctuation and capitals.")
no_lexicon = click.option(
    "--no-lexicon",
    "lexicon",
    flag_value=False,
    default=True,
    help="Ask no outside lexicon for unknown words.",
)
all_nodes = flag("--all-nodes", "Also draw the nodes that the grammar's %splice leaves out.")
features = click.option(
    "--features",
    "shown",
    metavar="LIST",
    help="Draw only these, such as CASE,NP:AGR; or all, or none.",
)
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
blank = flag("--blank", "Leave the answers out, for an exercise sheet.")
_greedy = flag("--greedy", "With a stack, do not backtrack.")
_lookahead = click.option("--lookahead", type=Number(1), metavar="K", help=LOOKAHEAD_HELP)
_kind = choice("--kind", "KIND", _LR_KINDS, _KIND_HELP)


def number(name: str, least: int, default: int, text: str) -> Decorator:
    text = f"{text} Default: {default}."
    return click.option(name, type=Number(least), default=default, metavar="N", help=text)


jobs = number("--jobs", 1, 1, "Work in N processes.")


def strategy(default: str) -> Decorator:
    """Add --strategy, --greedy, --lookahead and --kind."""
    names = click.Choice(STRATEGIES)
    text = f"The algorithm. Default: {default}."
    name = click.option("--strategy", type=names, default=default, metavar="NAME", help=text)
    return lambda command: name(_greedy(_lookahead(_kind(command))))


def limits(command: Command) -> Command:
    """Add an option for each limit, and pass them on as `limits`."""

    @wraps(command)
    def with_limits(**options: Any) -> Any:
        values = {name: options.pop(name) for name in _LIMITS}
        given = {name: value for name, value in values.items() if value is not None}
        return command(limits=Limits(**given), **options)

    for name in _LIMIT_FLAGS:
        click.option(name, type=Number(1), hidden=True)(with_limits)
    return with_limits


def grammar(command: Command) -> Command:
    """Add GRAMMAR and the options for loading it, and pass them on as `source`.

    Any other option of `command` that is a field of `GrammarSource`, such as --strategy, goes into
    `source` too.
    """
    notation_help = "Read the grammar this way, whatever its text and file name suggest."

    @click.argument("name", metavar="GRAMMAR")
    @click.option("--start", metavar="CATEGORY", help="Use this start category instead.")
    @choice("--notation", None, ["plain", "feature"], notation_help)
    @encoding
    @limits
    @wraps(command)
    def with_grammar(**options: Any) -> Any:
        names = [field.name for field in fields(GrammarSource) if field.name in options]
        source = GrammarSource(**{name: options.pop(name) for name in names})
        return command(source=source, **options)

    return with_grammar
