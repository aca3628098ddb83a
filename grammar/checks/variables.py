"""Finds variables that occur only once, and gap variables (`/?x`) that lose the gap's features."""

import re
from collections.abc import Iterator

from fstruct.values.graph import NAME, SLASH, Graph, in_degrees
from grammar.checks.findings import Finding, finding, written_rules
from grammar.grammar import Grammar
from grammar.rule import Rule
from grammar.spelling import near_spellings


def findings(grammar: Grammar) -> Iterator[Finding]:
    rules = written_rules(grammar)
    yield from _lone_variables(rules)
    yield from _leaking_gaps(rules)


def _lone_variables(rules: list[Rule]) -> Iterator[Finding]:
    lone = [(rule, _variables(rule, lone=True)) for rule in rules if rule.variables]
    # A variable of the left side is fine if at least one alternative on its line uses it.
    used = {(r.source.statement, name) for r, _ in lone for name in _variables(r, lone=False)}
    for rule, names in lone:
        for name in names:
            if (rule.source.statement, name) not in used and not name.startswith("?_"):
                hint = _for_lone_variable(name, names, rule)
                message = f"{name} stands only once in its rule, so it links nothing"
                yield finding("warning", "lone-variable", rule.source, message, hint, at=name)


def _for_lone_variable(name: str, lone: list[str], rule: Rule) -> str:
    if re.search(rf"=\s*{re.escape(name[1:])}\s*[,\]]", rule.source.statement.text):
        return f'is a "?" missing before the value {name[1:]}?'
    others = [other for other in (rule.variables or {}).values() if other != name]
    near = [other for other in others if other in lone] or near_spellings(name, others)
    return f"did you mean {near[0]}?" if near else f"use it again, or call it ?_{name[1:]}"


def _variables(rule: Rule, lone: bool) -> list[str]:
    degrees, nodes = in_degrees(rule.graph), rule.graph.nodes
    named = sorted((rule.variables or {}).items())
    return [name for node, name in named if nodes[node][0] is None and (degrees[node] == 1) == lone]


def _gaps(graph: Graph) -> list[dict[str, object]]:
    gaps = {ref for _, arcs in graph.nodes for f, ref in arcs if f == SLASH and type(ref) is int}
    return [dict(graph.nodes[gap][1]) for gap in sorted(gaps)]


def _leaking_gaps(rules: list[Rule]) -> Iterator[Finding]:
    features = sorted(
        {f for rule in rules for gap in _gaps(rule.graph) for f in gap} - {NAME, SLASH}
    )
    for rule in rules if features else ():
        gaps = _gaps(rule.graph)
        for node, name in (rule.variables or {}).items():
            named = [gap for gap in gaps if gap.get(NAME) == node]
            if len(named) > 1 and (
                lost := [f for f in features if any(f not in gap for gap in named)]
            ):
                message = (
                    f"/{name} passes on only the gap's name, and loses its {' and '.join(lost)}"
                )
                hint = f"write /{name}[{lost[0]}=?{lost[0].lower()}] on both sides"
                yield finding("warning", "gap-loses-features", rule.source, message, hint, at=name)
