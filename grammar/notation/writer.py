"""Writes a grammar as text that loads again, or as HTML for notebooks."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from fstruct.display.matrix import Matrices
from fstruct.notation.declarations import Declarations
from fstruct.notation.writer import Writer
from fstruct.values.atoms import AtomSet, in_order, write_atom
from fstruct.values.graph import Graph
from grammar.files.source import Line
from grammar.index import Settings
from grammar.notation.reader.lines import uses_features
from grammar.rule import Parts, Rule, Word, bare_category, category_text, parts_text, rule_text

_LINE_WIDTH = 78
_PLAIN_NAME = re.compile(r"(?!.*->)[\w/][\w/^<>-]*")
_MOST_RULES = 40
_STYLE = """
.earley .rule { display: flex; flex-wrap: wrap; align-items: center;
  gap: .3em .8em; margin: .4em 0; }
.earley .line { opacity: .6; min-width: 2em; text-align: right; font-size: .85em; }
"""


def write_grammar(
    rules: Sequence[Rule], start_graph: Graph, declarations: Declarations, settings: Settings
) -> str:
    lexicon, shown, spliced = settings
    lines = []
    for name, atoms in declarations.types.items():
        listing = atoms.spelt_out() if isinstance(atoms, AtomSet) else write_atom(atoms)
        lines.append(f"%type {name} = {listing}")
    for name, values in declarations.features.items():
        lines.append(f"%feature {name} = {' | '.join(map(write_atom, in_order(values)))}")
    if lexicon:
        lines.append(f"%lexicon {lexicon}")
    if shown is not None:
        lines.append(" ".join(["%show", *sorted(shown)]))
    is_plain = not lines and _fits_plain_notation(rules, start_graph)
    start = category_text(start_graph) if is_plain else Writer(start_graph).category(0)
    rule_lines = list(_rule_lines(_with_patterns(rules), is_plain))
    texts = (*lines, start, *rule_lines)
    if not is_plain and not any(uses_features(Line("", 0, text)) for text in texts):
        # Without a bracket, the text would load as a plain grammar, where "/" is part of a name.
        start = start.replace("/", "[]/", 1) if "/" in start else f"{start}[]"
    if spliced:
        lines.append(" ".join(["%splice", *sorted(spliced)]))
    return "\n".join([*lines, f"%start {start}", *rule_lines]) + "\n"


def _fits_plain_notation(rules: Sequence[Rule], start: Graph) -> bool:
    _, start_arcs = start.nodes[0]
    if len(start_arcs) > 1 or not all(rule.is_plain for rule in rules):
        return False
    names = {name for rule in rules for name in (rule.name, *rule.body) if isinstance(name, str)}
    return all(map(_PLAIN_NAME.fullmatch, names | {category_text(start)}))


def _with_patterns(rules: Sequence[Rule]) -> Iterator[tuple[Rule, Parts]]:
    """Yield each rule as it was written, with the grouping of its daughters if it has any.

    If some rules of a pattern are missing, the others are yielded as ordinary rules.
    """
    present = Counter(rule.origin.pattern for rule in rules if rule.origin)
    done = set()
    for rule in rules:
        pattern = rule.origin.pattern if rule.origin else None
        if pattern is None or present[pattern] != pattern.size:
            yield rule, ()
        elif pattern not in done:
            done.add(pattern)
            yield pattern.whole, pattern.parts


def _rule_lines(rules: Iterable[tuple[Rule, Parts]], is_plain: bool) -> Iterator[str]:
    """Yield a line for each rule. Consecutive entries with the same mother share a line."""

    def entry_of(written: tuple[Rule, Parts]) -> object:
        """Return the key of a group: a new object for a rule that needs a line of its own."""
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
    spelling = rule.spelling()
    for at, symbol in enumerate((rule.name, *rule.body)):
        if spelling[at] == symbol:
            spelling[at] = Writer(bare_category(spelling[at])).category(0)
    return spelling


def rules_html(title: str, rules: Sequence[Rule]) -> str:
    """Return HTML for the first rules, with line numbers. Shared variables are shown as tags."""
    from fstruct.display import html  # imported here to keep start-up short

    rows = [f"<div>{html.text(title)}</div>"]
    written = list(_with_patterns(rules))
    for rule, parts in written[:_MOST_RULES]:
        matrices = Matrices(rule.graph)
        categories = (html.matrix(matrices.of_root(root)) for root in range(len(rule.graph.roots)))
        mother = next(categories)
        daughters = [
            f"<i>{html.text(symbol.text)}</i>" if isinstance(symbol, Word) else next(categories)
            for symbol in rule.body
        ]
        side = parts_text(parts, daughters) if parts else "".join(daughters or ["<span>ε</span>"])
        number = f'<span class="line">{rule.line}</span>'
        rows.append(f'<div class="rule">{number}{mother}<span>→</span>{side}</div>')
    if len(written) > _MOST_RULES:
        rows.append(f"<div>… and {len(written) - _MOST_RULES} more; print(grammar) shows all</div>")
    return html.fragment("".join(rows), _STYLE)
