"""Checks category names (undefined, unproductive or unreachable) and the start category."""

import re
from collections.abc import Iterator

from fstruct.unification.quasi_destructive import unify_graphs
from fstruct.values.formulas import Formula
from grammar.analysis.derivable import reachable_names, shortest_yields, undefined_names
from grammar.analysis.spelling import did_you_mean_exactly, distance, in_one_series, near_spellings
from grammar.checks.findings import Finding, finding
from grammar.grammar import Grammar
from grammar.notation.dialects.detection import Dialect
from grammar.rule import Rule, Word, category_text

_MOST_RESPELT = 100


def findings(grammar: Grammar) -> Iterator[Finding]:
    undefined = undefined_names(grammar)
    meant: set[str] = set()  # names that were probably misspelt; not reported as unreachable
    used = {symbol for rule in grammar.rules for symbol in rule.body if symbol != rule.name}
    unused = [name for name in grammar.by_mother if name not in used and name != grammar.start_name]
    for number, (name, rules) in enumerate(undefined.items()):
        near = near_spellings(name, grammar.by_mother) if number < _MOST_RESPELT else []
        near = [other for other in near if _is_misspelling(name, other, other in unused)][:1]
        heads = [other for other in unused if _may_head(other, name)]
        parts = [] if near else heads or unused * (len(undefined) == 1 and name[0].isupper())
        meant.update(near or heads)
        yield _undefined(name, rules, near, parts, grammar.dialect)
    yield from _unproductive(grammar, list(undefined))
    top = _likely_start(grammar)
    yield from _start(grammar, top)
    reached = set[str]().union(
        *(reachable_names(grammar, name) for name in {top, grammar.start_name, *meant})
    )
    for name, indices in grammar.by_mother.items():
        if name not in reached and name not in grammar.list_names:
            message = f"{name} cannot be reached from the start category {grammar.start_name}"
            hint = f"use {name} on the right side of a rule, or remove its rules"
            yield finding(
                "warning", "unreachable", grammar.rules[indices[0]].source, message, hint, at=name
            )


def _is_misspelling(name: str, other: str, is_unused: bool) -> bool:
    """Short names such as PP and VP are one letter apart by design, so they need more evidence."""
    if distance(name, other) < 1:
        return True
    if in_one_series(name, other) or _may_head(other, name):
        return False
    is_long = len(name) > 3 and name[0] == other[0] and not name.endswith("P")
    has_same_letters = set(name) == set(other) and len(other) > 1
    return is_unused or is_long or has_same_letters


def _may_head(word_class: str, phrase: str) -> bool:
    """Return whether the two are named like P and PP, or N and NBar."""
    is_phrase_name = word_class.endswith("P") and len(word_class) > 1
    return (
        not is_phrase_name
        and phrase.removeprefix(word_class) in ("P", "Bar", "BAR")
        and phrase.startswith(word_class)
    )


def _undefined(
    name: str, rules: list[Rule], near: list[str], unused: list[str], dialect: Dialect | None
) -> Finding:
    number = len({id(rule.as_written) for rule in rules})
    uses = f" (used in {number} rules)" if number > 1 else ""
    if near:
        hint = did_you_mean_exactly(name, near[0])
    elif dialect == "BNF":
        is_bare = not re.match(r"\s*[<⟨〈]", rules[0].source.statement.text)
        hint = f"write a rule for it: {name if is_bare else f'<{name}>'} ::= …"
        hint += f"; or if it is a word, put it in quotes: '{name}'" * is_bare
    elif unused:
        hint = (
            f"a rule for {name} is missing; "
            f"{unused[0]} is used nowhere, so try {name} -> {unused[0]} …"
        )
    elif name.isupper():
        hint = f"write a rule for it: {name} -> …"
    else:
        hint = f"if it is a word, put it in quotes: '{name}'"
    message = f"no rule defines the category {name}{uses}"
    return finding("error", "undefined", rules[0].source, message, hint, at=name, right=True)


def _unproductive(grammar: Grammar, undefined: list[str]) -> Iterator[Finding]:
    """Report the names that derive no string of words.

    Undefined names count as productive here, because they are reported separately.
    """
    productive = shortest_yields(
        [*grammar.rules, *(Rule(name, (Word(name),)) for name in undefined)]
    )
    for name, indices in grammar.by_mother.items():
        if name not in productive and name not in grammar.list_names:
            rules = [grammar.rules[index].as_written for index in indices]
            needs = {
                s: None for r in rules for s in r.body if isinstance(s, str) and s not in productive
            }
            message = f"{name} never comes to an end: each of its rules needs {' or '.join(needs)}"
            hint = "add a rule that stops the recursion, such as one with a word"
            yield finding("error", "unproductive", rules[0].source, message, hint, at=name)


def _likely_start(grammar: Grammar) -> str:
    """Return the name that the author probably meant as the start category.

    This is the actual start name, unless that has no rules, or was only taken from the first rule
    while another name stands above it.
    """
    start = grammar.start_name
    if start not in grammar.by_mother or grammar.start_source is None:
        used = {s for rule in grammar.rules for s in rule.body if s != rule.name}
        is_lexical = not grammar.phrasal_rules.get(start)
        for name in sorted(grammar.by_mother, key=lambda name: name != "S"):
            is_top = name not in used or (name == "S" and is_lexical)
            if (
                name != start
                and is_top
                and (start not in grammar.by_mother or _is_above(grammar, name, start))
            ):
                return name
    return start


def _is_above(grammar: Grammar, name: str, other: str) -> bool:
    return other in reachable_names(grammar, name) and name not in reachable_names(grammar, other)


def _start(grammar: Grammar, top: str) -> Iterator[Finding]:
    name, graph = grammar.start_name, grammar.start_graph
    source, start = grammar.start_source or grammar.rules[0].source, category_text(graph)
    mothers = {grammar.rules[index].graph for index in grammar.by_mother.get(name, ())}
    refused = [mother for mother in mothers if unify_graphs(graph, mother) is None]
    taken = f"the start category is {start}, taken from the first rule"
    if len(refused) == len(mothers):
        hint = f"did you mean %start {name if mothers else top}?"
        yield finding(
            "error", "start", source, f"no rule builds the start category {start}", hint, at=name
        )
    elif top != name:
        yield finding(
            "warning",
            "start",
            source,
            f"{taken}, but {top} stands above it",
            f"add the line: %start {top}",
        )
    elif grammar.start_source is None and any(isinstance(kind, Formula) for kind, _ in graph.nodes):
        message = f"{taken}, and no finished meaning equals its formula"
        yield finding("warning", "start", source, message, f"add the line: %start {name}")
    elif grammar.start_source is None and refused:
        message = f"{taken}, so some other rules for {name} give no sentence"
        yield finding("warning", "start", source, message, f"add the line: %start {name}")
