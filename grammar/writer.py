"""A grammar as text."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TYPE_CHECKING

from fstruct.atoms import AtomSet, SimpleAtom, in_order, write_atom
from grammar.reader.lines import uses_features
from grammar.rule import Rule, category_text
from grammar.source import Line

if TYPE_CHECKING:
    from grammar.grammar import Grammar

_LINE_WIDTH = 78


def write_grammar(grammar: "Grammar") -> str:
    declarations = grammar.declarations
    lines = [f"%type {name} = {_listing(atoms)}" for name, atoms in declarations.types.items()]
    for name, values in declarations.features.items():
        lines.append(f"%feature {name} = {' | '.join(map(write_atom, in_order(values)))}")
    lines += [f"%lexicon {grammar.lexicon}"] if grammar.lexicon else []
    lines += [] if grammar.shown is None else [" ".join(["%show", *sorted(grammar.shown)])]
    start = category_text(grammar.start_graph)
    rules = list(_rule_lines(grammar.rules))
    is_plain = len(grammar.start) == 1 and all(rule.is_plain for rule in grammar.rules)
    if not is_plain and not any(uses_features(Line("", 0, line)) for line in (start, *rules)):
        # Without any bracket, its slashes would be taken for parts of plain names.
        start = start.replace("/", "[]/", 1) if "/" in start else f"{start}[]"
    return "\n".join([*lines, f"%start {start}", *rules]) + "\n"


def _listing(atoms: AtomSet | SimpleAtom) -> str:
    return atoms.spelt_out() if isinstance(atoms, AtomSet) else write_atom(atoms)


def _rule_lines(rules: Iterable[Rule]) -> Iterator[str]:
    """A line for each rule, but entries that follow each other with one mother share theirs."""

    def entry_of(rule: Rule) -> object:
        has_escapes = any("\\" in str(symbol) for symbol in rule.body)
        return rule.graph if rule.is_entry and not has_escapes else id(rule)

    for _, group in groupby(rules, entry_of):
        line = str(next(group))
        for rule in group:  # noqa: B031
            alternative = str(rule)[len(rule.spelling()[0]) + len(" ->") :]
            if len(line) + len(alternative) > _LINE_WIDTH:
                yield line
                line = str(rule)
            else:
                line += f" |{alternative}"
        yield line
