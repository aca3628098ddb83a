"""A grammar as text."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from fstruct.notation.declarations import Declarations
from fstruct.values.atoms import AtomSet, SimpleAtom, in_order, write_atom
from fstruct.values.graph import Graph
from grammar.files.source import Line
from grammar.reader.lines import uses_features
from grammar.rule import Rule, category_text

_LINE_WIDTH = 78


def write_grammar(
    rules: Sequence[Rule],
    start_graph: Graph,
    declarations: Declarations,
    lexicon: str | None,
    shown: frozenset[str] | None,
) -> str:
    """Return the text of the grammar that has these parts."""
    lines = [f"%type {name} = {_listing(atoms)}" for name, atoms in declarations.types.items()]
    for name, values in declarations.features.items():
        lines.append(f"%feature {name} = {' | '.join(map(write_atom, in_order(values)))}")
    lines += [f"%lexicon {lexicon}"] if lexicon else []
    lines += [] if shown is None else [" ".join(["%show", *sorted(shown)])]
    start = category_text(start_graph)
    rule_lines = list(_rule_lines(rules))
    is_plain = len(start_graph.nodes[0][1]) == 1 and all(rule.is_plain for rule in rules)
    if not is_plain and not any(uses_features(Line("", 0, line)) for line in (start, *rule_lines)):
        # Without a bracket, the text would load as a plain grammar, where "/" is part of a name.
        start = start.replace("/", "[]/", 1) if "/" in start else f"{start}[]"
    return "\n".join([*lines, f"%start {start}", *rule_lines]) + "\n"


def _listing(atoms: AtomSet | SimpleAtom) -> str:
    return atoms.spelt_out() if isinstance(atoms, AtomSet) else write_atom(atoms)


def _rule_lines(rules: Iterable[Rule]) -> Iterator[str]:
    """Yield a line for each rule. Consecutive entries with the same mother share a line."""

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
