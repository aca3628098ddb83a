"""A grammar as text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from fstruct.notation.declarations import Declarations
from fstruct.notation.writer import Writer
from fstruct.values.atoms import AtomSet, SimpleAtom, in_order, write_atom
from fstruct.values.graph import Graph
from grammar.files.source import Line
from grammar.notation.groups import Parts
from grammar.notation.patterns.folding import with_patterns
from grammar.notation.reader.lines import uses_features
from grammar.rule import Rule, Word, bare_category, category_text, name_of, rule_text

_LINE_WIDTH = 78
_PLAIN_NAME = re.compile(r"(?!.*->)[\w/][\w/^<>-]*")


def write_grammar(
    rules: Sequence[Rule],
    start_graph: Graph,
    declarations: Declarations,
    lexicon: str | None,
    shown: frozenset[str] | None,
    spliced: frozenset[str],
) -> str:
    """Return the text of the grammar that has these parts."""
    lines = [f"%type {name} = {_listing(atoms)}" for name, atoms in declarations.types.items()]
    for name, values in declarations.features.items():
        lines.append(f"%feature {name} = {' | '.join(map(write_atom, in_order(values)))}")
    lines += [f"%lexicon {lexicon}"] if lexicon else []
    lines += [] if shown is None else [" ".join(["%show", *sorted(shown)])]
    is_plain = len(start_graph.nodes[0][1]) == 1 and all(rule.is_plain for rule in rules)
    names = {name for rule in rules for name in (rule.name, *rule.body) if isinstance(name, str)}
    names.add(name_of(start_graph) or "")
    is_plain = is_plain and not lines and all(map(_PLAIN_NAME.fullmatch, names))
    start = category_text(start_graph) if is_plain else Writer(start_graph).category(0)
    rule_lines = list(_rule_lines(with_patterns(rules), is_plain))
    texts = (*lines, start, *rule_lines)
    if not is_plain and not any(uses_features(Line("", 0, text)) for text in texts):
        # Without a bracket, the text would load as a plain grammar, where "/" is part of a name.
        start = start.replace("/", "[]/", 1) if "/" in start else f"{start}[]"
    lines += [" ".join(["%splice", *sorted(spliced)])] if spliced else []
    return "\n".join([*lines, f"%start {start}", *rule_lines]) + "\n"


def _listing(atoms: AtomSet | SimpleAtom) -> str:
    return atoms.spelt_out() if isinstance(atoms, AtomSet) else write_atom(atoms)


def _rule_lines(rules: Iterable[tuple[Rule, Parts]], is_plain: bool) -> Iterator[str]:
    """Yield a line for each rule. Consecutive entries with the same mother share a line."""

    def entry_of(written: tuple[Rule, Parts]) -> object:
        rule, _ = written
        has_escapes = any("\\" in str(symbol) for symbol in rule.body)
        return rule.graph if rule.is_entry and not has_escapes else object()

    for _, group in groupby(rules, entry_of):
        line = ""
        for rule, parts in group:
            spelling = rule.spelling() if is_plain else _spelling_with_features(rule)
            text = rule_text(spelling, rule.probability, parts)
            alternative = text[len(spelling[0]) + len(" ->") :]
            if line and len(line) + len(alternative) > _LINE_WIDTH:
                yield line
                line = ""
            line = f"{line} |{alternative}" if line else text
        yield line


def _spelling_with_features(rule: Rule) -> list[str]:
    """Like `Rule.spelling`, but a name that cannot stand bare is quoted: `[*type*='NP$']`."""
    return [
        text
        if text != symbol or isinstance(symbol, Word)
        else Writer(bare_category(text)).category(0)
        for text, symbol in zip(rule.spelling(), (rule.name, *rule.body), strict=True)
    ]
