"""Checks the categories: undefined, unproductive, unreachable or cyclic ones, and the start."""

import re
from collections.abc import Container, Iterator, Mapping

from fstruct.changes import Suggestion
from fstruct.unification.quasi_destructive import unify_graphs
from fstruct.values.formulas import Formula
from grammar.analysis import spelling
from grammar.analysis.cycles import unary_cycles
from grammar.analysis.derivable import closure, shortest_yields, undefined_names
from grammar.checks.findings import Finding, RuleText, finding, first_mention
from grammar.grammar import Grammar
from grammar.rule import Rule, Word, category_text

_MOST_RESPELT = 100  # for so many undefined names, all defined ones are searched for a similar one
_PHRASE_ENDINGS = ("P", "Bar", "BAR")


def findings(grammar: Grammar) -> Iterator[Finding]:
    daughters: dict[str, set[str]] = {}
    mothers: dict[str, set[str]] = {}
    for rule in grammar.rules:
        for symbol in rule.body:
            if isinstance(symbol, str) and symbol != rule.name:
                daughters.setdefault(rule.name, set()).add(symbol)
                mothers.setdefault(symbol, set()).add(rule.name)
    start = grammar.start_name
    unused = dict.fromkeys(it for it in grammar.by_mother if it not in mothers and it != start)
    undefined = undefined_names(grammar)
    meant: set[str] = set()  # names that were probably meant; not reported as unreachable
    for number, (name, rules) in enumerate(undefined.items()):
        near = _meant_name(name, grammar, unused) if number < _MOST_RESPELT else None
        heads = [head for head in _possible_heads(name) if head in unused]
        meant.update([near] if near else heads)
        part = next(iter(heads), None)
        if not part and len(undefined) == 1 and name[0].isupper():
            part = next(iter(unused), None)
        yield _undefined(grammar, name, rules, near, part)
    yield from _unproductive(grammar, list(undefined))
    top = _likely_start(grammar, daughters, mothers)
    yield from _start(grammar, top)
    yield from _unreachable(
        grammar, closure({top, start, *meant}, lambda it: daughters.get(it, ()))
    )


def _unreachable(grammar: Grammar, reached: Container[str]) -> Iterator[Finding]:
    for name, indices in grammar.by_mother.items():
        if name not in reached and name not in grammar.list_names:
            source = grammar.rules[indices[0]].source
            message = f"{name} cannot be reached from the start category {grammar.start_name}"
            hint = f"use {name} on the right side of a rule, or remove its rules"
            place = first_mention(source, name)
            yield finding("warning", "unreachable", source, message, hint, place)


def _meant_name(name: str, grammar: Grammar, unused: Container[str]) -> str | None:
    """Return the defined name of which `name` is probably a misspelling."""
    for other in spelling.near_spellings(name, grammar.by_mother):
        if spelling.is_variant(name, other):
            return other
        if spelling.in_one_series(name, other) or other in _possible_heads(name):
            continue
        # Short names such as PP and VP are one letter apart by design, so they need more evidence.
        is_long = len(name) > 3 and name[0] == other[0] and not name.endswith("P")
        has_same_letters = set(name) == set(other) and len(other) > 1
        if other in unused or is_long or has_same_letters:
            return other
    return None


def _possible_heads(phrase: str) -> list[str]:
    """Return the word classes that `phrase` may be named after: P for PP, and N for NBar."""
    names = [phrase.removesuffix(ending) for ending in _PHRASE_ENDINGS if phrase.endswith(ending)]
    return [name for name in names if len(name) == 1 or not name.endswith("P")]


def _undefined(
    grammar: Grammar, name: str, rules: list[Rule], meant: str | None, part: str | None
) -> Finding:
    """`meant` is the right spelling, and `part` an unused name that the missing rule may need."""
    source = rules[0].source
    text = RuleText(grammar, source)
    place = text.daughter(name)
    as_word = f"if it is a word, put it in quotes: '{name}'"
    fix = None
    if meant:
        hint = spelling.did_you_mean_exactly(name, meant)
        fix = place.replaced(meant)
    elif grammar.dialect == "BNF" and re.match(r"\s*[<⟨〈]", source.statement.text):
        hint = f"write a rule for it: <{name}> ::= …"
    elif grammar.dialect == "BNF":
        hint = f"write a rule for it: {name} ::= …; or {as_word}"
    elif part:
        hint = f"a rule for {name} is missing; {part} is used nowhere, so try {name} -> {part} …"
    elif name.isupper():
        hint = f"write a rule for it: {name} -> …"
    else:
        hint = as_word
        has_features = source.statement.text.startswith(("[", "/"), place.offset + len(name))
        if text.is_written and not has_features:
            fix = place.replaced(f"'{name}'", f"Write the word '{name}'")
    message = f"no rule defines the category {name}"
    uses = len({id(rule.as_written) for rule in rules})
    if uses > 1:
        message += f" (used in {uses} rules)"
    return finding("error", "undefined", source, message, hint, place, fix)


def _unproductive(grammar: Grammar, undefined: list[str]) -> Iterator[Finding]:
    """Report the names that derive no string of words.

    Undefined names count as productive here, because they are reported separately.
    """
    stand_ins = [Rule(name, (Word(name),)) for name in undefined]
    productive = shortest_yields([*grammar.rules, *stand_ins])
    for name, indices in grammar.by_mother.items():
        if name not in productive and name not in grammar.list_names:
            rules = [grammar.rules[index].as_written for index in indices]
            daughters = [s for rule in rules for s in rule.body if isinstance(s, str)]
            needs = dict.fromkeys(each for each in daughters if each not in productive)
            message = f"{name} never comes to an end: each of its rules needs {' or '.join(needs)}"
            hint = "add a rule that stops the recursion, such as one with a word"
            place = first_mention(rules[0].source, name)
            yield finding("error", "unproductive", rules[0].source, message, hint, place)


def _likely_start(
    grammar: Grammar, daughters: Mapping[str, set[str]], mothers: Mapping[str, set[str]]
) -> str:
    """Return the name that the author probably meant as the start category.

    This is the actual start name, unless that has no rules, or was only taken from the first rule
    while another name stands above it.
    """
    start = grammar.start_name
    if start not in grammar.by_mother:
        candidates = frozenset(grammar.by_mother)
    elif grammar.start_source is None:
        above = closure([start], lambda name: mothers.get(name, ()))
        candidates = above - closure([start], lambda name: daughters.get(name, ()))
    else:
        return start
    is_lexical = not grammar.phrasal_rules.get(start)
    if "S" in candidates and ("S" not in mothers or is_lexical):
        return "S"
    tops = (name for name in grammar.by_mother if name in candidates and name not in mothers)
    return next(tops, start)


def _start(grammar: Grammar, top: str) -> Iterator[Finding]:
    name, graph = grammar.start_name, grammar.start_graph
    source = grammar.start_source or grammar.rules[0].source
    mothers = {grammar.rules[index].graph for index in grammar.by_mother.get(name, ())}
    refused = [mother for mother in mothers if unify_graphs(graph, mother) is None]
    if len(refused) == len(mothers):
        meant = name if mothers else top
        place = RuleText(grammar, source).start_name(name)
        message = f"no rule builds the start category {category_text(graph)}"
        hint = f"did you mean %start {meant}?"
        yield finding("error", "start", source, message, hint, place, place.replaced(meant))
        return
    if grammar.start_source:
        return
    if top != name:
        trouble = f"but {top} stands above it"
    elif any(isinstance(kind, Formula) for kind, _ in graph.nodes):
        trouble = "and no finished meaning equals its formula"
    elif refused:
        trouble = f"so some other rules for {name} give no sentence"
    else:
        return
    message = f"the start category is {category_text(graph)}, taken from the first rule, {trouble}"
    line = f"%start {top}"
    fix = None if grammar.dialect else Suggestion(f"Add {line}", 0, "", f"{line}\n")
    yield finding("warning", "start", source, message, f"add the line: {line}", fix=fix)


def cycles(grammar: Grammar) -> Iterator[Finding]:
    """Report the categories that can be built from themselves with no further word."""
    for (first, *others), grows in unary_cycles(grammar):
        if first.builds_list and not others:
            message = "a repeated daughter can be empty, so a sentence has infinitely many readings"
            yield finding("warning", "cycle", first.source, message, "remove its empty rule")
            continue
        route = " -> ".join(rule.name for rule in (first, *others, first))
        message = f"{route} needs no word"
        if others:
            message += f" (with {', '.join(rule.source.place for rule in others)})"
        if grows:
            message += ", so a category grows without end"
        else:
            message += ", so a sentence has infinitely many readings"
        hint = "let one of the rules take a word, or change a feature"
        yield finding("warning", "cycle", first.source, message, hint)
