"""Rules that can never apply, and rules that add nothing."""

from collections.abc import Iterator
from typing import TypeAlias

from fstruct.unification.quasi_destructive import may_unify
from fstruct.values.atoms import AtomSet, in_order, write_atom
from fstruct.values.formulas import Formula
from fstruct.values.graph import NAME, Graph, Path, Ref, path_text
from fstruct.values.walks import subgraph
from grammar.analysis.spelling import did_you_mean_exactly, near_spellings
from grammar.checks.findings import Finding, finding
from grammar.files.source import without_comment
from grammar.grammar import Grammar
from grammar.rule import Rule, category_text

_DEPTH = 3
_MOST_LISTED = 8
_Values: TypeAlias = dict[Path, frozenset[Ref]]
"""The possible atoms at each path of a category. A path that is not listed can have any value."""


def findings(grammar: Grammar) -> Iterator[Finding]:
    first: dict[tuple[object, ...], Rule] = {}
    for rule in grammar.rules:
        key = rule.name, rule.body, None if rule.is_plain else rule.graph
        if (twin := first.setdefault(key, rule)) is not rule and twin.source != rule.source:
            message = f"this repeats the rule at {twin.source.place}"
            yield finding("warning", "duplicate", rule.source, message, "remove one of them")
    yield from _stray_bars(grammar)
    if not all(rule.is_plain for rule in grammar.rules):
        yield from _never_applying(grammar)
        yield from _never_wanted(grammar)


def _stray_bars(grammar: Grammar) -> Iterator[Finding]:
    """Report a bar with nothing beside it. It makes an empty rule, which is seldom intended
    unless it ends a recursion, as in `A -> 'a' A |`."""
    for rule in (
        rule for rule in grammar.rules if not rule.as_written.body and rule.source.kind == "written"
    ):
        line, _, head, start, stop = rule.source
        is_first, is_last = start == head, stop >= len(line.text)
        is_blank = not without_comment(line.text[start:stop]).strip()
        sisters = (grammar.rules[index] for index in grammar.by_mother[rule.name])
        ends_recursion = any(
            rule.name in each.body for each in sisters if each.source.statement == line
        )
        if is_blank and not (is_first and is_last) and not ends_recursion:
            bar = stop if is_first else start - 1
            message = f"this bar makes an empty rule, so {rule.name} can be left out"
            hint = "remove the bar; or write ε beside it, if that is intended"
            yield finding("warning", "stray-bar", rule.source, message, hint, offset=bar)


def _never_applying(grammar: Grammar) -> Iterator[Finding]:
    """Report the rules with a daughter that unifies with the mother of no rule."""
    mothers: dict[str, dict[Graph, Rule]] = {}
    for rule in grammar.rules:
        mothers.setdefault(rule.name, {}).setdefault(rule.graph, rule)
    supply = _supply([rule for rules in mothers.values() for rule in rules.values()])
    matched: dict[Graph, bool] = {}
    for rule in grammar.rules:
        for position, name in enumerate((s for s in rule.body if isinstance(s, str)), 1):
            if name not in mothers:
                continue
            daughter = subgraph(rule.graph, rule.graph.roots[position])
            if found := _missing_value(rule, name, daughter, supply.get(name, {})):
                yield found
                break
            if daughter not in matched:
                matched[daughter] = any(may_unify(daughter, mother) for mother in mothers[name])
            if not matched[daughter]:
                message = f"this rule can never apply: no rule builds {category_text(daughter)}"
                hint = f"compare it with the left sides of the rules for {name}"
                yield finding(
                    "error", "never-applies", rule.source, message, hint, at=name, right=True
                )
                break


def _never_wanted(grammar: Grammar) -> Iterator[Finding]:
    """Report the rules whose mother unifies with no daughter of any rule.

    The start name, and names that occur in no right side, are left to other checks.
    """
    daughters: dict[str, dict[Graph, None]] = {}
    for rule in grammar.rules:
        for position, name in enumerate((s for s in rule.body if isinstance(s, str)), 1):
            daughters.setdefault(name, {})[subgraph(rule.graph, rule.graph.roots[position])] = None
    daughters.pop(grammar.start_name, None)
    wanted: dict[Graph, bool] = {}
    for rule in grammar.rules:
        if rule.name in daughters and not rule.builds_list:
            if rule.graph not in wanted:
                wanted[rule.graph] = any(may_unify(d, rule.graph) for d in daughters[rule.name])
            if not wanted[rule.graph]:
                message = f"no rule takes {rule.spelling()[0]} as a daughter, so it is never used"
                hint = f"compare it with the right sides that have {rule.name}"
                yield finding("warning", "never-used", rule.source, message, hint, at=rule.name)


def _missing_value(rule: Rule, name: str, daughter: Graph, supply: _Values) -> Finding | None:
    for path, ref in _paths(daughter, 0):
        wanted, there = _atoms(daughter, ref), supply.get(path)
        if wanted and there and not wanted & there:
            value, known = _spelt(wanted), _spelt(there)
            near = near_spellings(value[0], known)
            listed = ", ".join(known[:_MOST_LISTED]) + ", …" * (len(known) > _MOST_LISTED)
            feature = path_text(path)
            message = f"this rule can never apply: no {name} has {feature}={'|'.join(value)}"
            hint = did_you_mean_exactly(value[0], near[0]) if near else f"{name} has only {listed}"
            return finding(
                "error", "never-applies", rule.source, message, hint, at=value[0], right=True
            )
    return None


def _spelt(atoms: frozenset[Ref]) -> list[str]:
    return [write_atom(atom) for atom in in_order(atoms)]  # type: ignore[arg-type]


def _supply(rules: list[Rule]) -> dict[str, _Values]:
    """Return, for each name, the atoms that its rules can put at each path.

    This includes atoms that variables pass up from daughters, through any number of rules.
    """
    supply: dict[str, _Values] = {}
    pending = rules
    while pending:
        changed = set()
        for rule in pending:
            if (given := _given(rule, supply)) is not None:
                before = supply.get(rule.name, given)
                after = {
                    path: atoms | given[path] for path, atoms in before.items() if path in given
                }
                if supply.get(rule.name) != after:
                    supply[rule.name] = after
                    changed.add(rule.name)
        pending = [rule for rule in rules if not changed.isdisjoint(rule.body)]
    return supply


def _given(rule: Rule, supply: dict[str, _Values]) -> _Values | None:
    """Return the atoms that the mother can get at each path, from the rule and its daughters.

    Return None if some daughter is not in `supply` yet.
    """
    graph = rule.graph
    names = [symbol for symbol in rule.body if isinstance(symbol, str)]
    if any(name not in supply for name in names):
        return None
    mother = list(_paths(graph, 0))
    given = {path: atoms for path, ref in mother if (atoms := _atoms(graph, ref))}
    shared: dict[Ref, Path] = {ref: path for path, ref in mother if isinstance(ref, int)}
    for position, name in enumerate(names, 1):
        for path, ref in _paths(graph, position):
            above = shared.get(ref)
            for below, atoms in supply[name].items() if above else ():
                here = (above or ()) + below[len(path) :]
                if below[: len(path)] == path and len(here) <= _DEPTH:
                    given[here] = given.get(here, atoms) & atoms
    return given


def _paths(graph: Graph, position: int) -> Iterator[tuple[Path, Ref]]:
    pending: list[tuple[Path, Ref]] = [((), graph.roots[position])]
    for path, ref in pending:
        if path and path != (NAME,):
            yield path, ref
        if (
            isinstance(ref, int)
            and len(path) < _DEPTH
            and not isinstance(graph.nodes[ref][0], Formula)
        ):
            pending += [((*path, feature), value) for feature, value in graph.nodes[ref][1]]


def _atoms(graph: Graph, ref: Ref) -> frozenset[Ref] | None:
    if not isinstance(ref, int):
        return None if isinstance(ref, Formula) else frozenset([ref])
    kind = graph.nodes[ref][0]
    return kind.members if isinstance(kind, AtomSet) and not kind.negated else None
