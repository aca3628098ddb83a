"""Proposes edits to the symbols of a rule: the order and names of its daughters, and its words."""

import re
from collections.abc import Collection, Iterator
from itertools import combinations, pairwise

from earley.authoring.repairs.version import Proposal, Version
from fstruct.changes import Change
from grammar.analysis.derivable import reachable_names, shortest_yields, undefined_names
from grammar.analysis.spelling import common_start, near_spellings
from grammar.notation.editing.grammar_text import Spot, WrittenRule
from grammar.rule import Word

_SWAP, _RENAME, _QUOTE, _RESPELL, _START = 6.0, 3.0, 3.0, 6.0, 5.0
_OTHER_CATEGORY, _REMOVE_RULE, _REMOVE_EMPTY_ALTERNATIVE = 11.0, 12.0, 4.0
_FORGOTTEN_MARK, _MOST_SWAPPED = 2.5, 6


def proposals(version: Version) -> Iterator[Proposal]:
    rules = {id(rule): rule for rule in version.rules_of_bad_readings}
    for rule in rules.values():
        yield from _removal(version, version.text.of(rule))
    if version.failures_of("too few"):
        rules |= {id(rule): rule for rule in version.usable_rules if not rule.word}
        yield from _undefined_names(version)
        yield from _misspelt_words(version)
        for rule in version.usable_rules:
            yield from _forgotten_marks(version, version.text.of(rule))
    nullable = {name for name, size in shortest_yields(version.grammar.rules).items() if not size}
    patterns = {id(rule.as_written) for rule in version.grammar.rules if rule.origin}
    for key, rule in rules.items():
        may_hide_order = len(set(rule.body)) < len(rule.body) or not nullable.isdisjoint(rule.body)
        if key not in version.needed_by or may_hide_order or key in patterns:
            yield from _swaps(version, version.text.of(rule))
    yield from _starts(version)


def other_categories(version: Version) -> Iterator[Proposal]:
    """Propose another name for a word's category, or for a daughter that no good sentence needs."""
    grammar = version.grammar
    rules = {id(rule): rule for rule in version.rules_of_bad_readings}
    if version.failures_of("too few"):
        rules |= {id(rule): rule for rule in version.usable_rules}
    lexical = {rule.name for rule in grammar.rules if rule.is_entry}
    for rule in (rule for key, rule in rules.items() if key not in version.needed_by):
        written = version.text.of(rule)
        for spot in () if written.is_in_paradigm else written.categories:
            old = spot.value.name
            names = (
                lexical | undefined_names(grammar).keys()
                if rule.is_entry
                else grammar.by_mother.keys()
            )
            for name in sorted(name for name in names - grammar.list_names if name != old):
                text = f"The category must be {name} here, not {old}."
                reason = (text, f"Is {old} the right category here?")
                cost = _OTHER_CATEGORY + (old[0] != name[0])
                yield Proposal(cost, (_renamed(version, spot, name),), *reason)


def _removal(version: Version, written: WrittenRule) -> Iterator[Proposal]:
    rule = written.rule
    entries = version.grammar.by_first_daughter[Word(rule.word)] if rule.word else None
    is_only_entry = entries and len(entries) == 1  # a starred sentence would then test nothing
    if id(rule) in version.needed_by or written.is_in_paradigm or is_only_entry:
        return
    changes = tuple(version.text.without_rule(written))
    if not rule.body and written.alternatives > 1:
        text = f"A bar with nothing beside it lets {rule.name} be empty."
        yield Proposal(_REMOVE_EMPTY_ALTERNATIVE, changes, text, "Look at the bars.")
    else:
        text = f"Only sentences that should fail need {rule.text}."
        yield Proposal(_REMOVE_RULE, changes, text, "Is all of this line needed?")


def _swaps(version: Version, written: WrittenRule) -> Iterator[Proposal]:
    text, daughters = version.text, written.daughters[:_MOST_SWAPPED]
    for (at, one), (later, other) in combinations(enumerate(daughters), 2):
        changes = tuple(
            text.change(written.line, *old.value.outer, text.text(written.line, *new.value.outer))
            for old, new in ((one, other), (other, one))
        )
        first, second = (spot.value.name or text.text_of(spot) for spot in (other, one))
        order = (
            f"{first} comes before {second}"
            if first != second
            else f"the two {first} change places"
        )
        reason = (f"In {written.rule.name}, {order}.", "Look at the order of the daughters.")
        if changes[0].text != changes[1].text:
            yield Proposal(_SWAP + (later - at > 1), changes, *reason)


def _forgotten_marks(version: Version, written: WrittenRule) -> Iterator[Proposal]:
    """Propose a bar between two words, and an @ before the name of a macro or a parameter."""
    text, line = version.text, written.line
    for one, other in pairwise(written.daughters) if written.rule.is_entry else ():
        change = text.change(line, one.value.stop, other.value.start, " | ")
        reason = f"A bar must separate {text.text_of(one)} from {text.text_of(other)}."
        yield Proposal(_FORGOTTEN_MARK, (change,), reason, "Is this one entry, or two?")
    names = {*written.mother.arguments, *text.macro_names}
    for value in re.finditer(r"=\s*(\w+)(?=\s*[,\]])", line.text):
        if value[1] in names:
            change = text.change(line, value.start(1), value.start(1), "@")
            reason = f"Without its @, {value[1]} is just an atom."
            yield Proposal(_FORGOTTEN_MARK, (change,), reason, f"What does {value[1]} stand for?")


def _renamed(version: Version, spot: Spot, name: str) -> Change:
    start = spot.value.start + len(spot.value.tag)
    return version.text.change(spot.line, start, start + len(spot.value.name), name)


def _undefined_names(version: Version) -> Iterator[Proposal]:
    grammar, text = version.grammar, version.text
    unknown = {word for failure in version.failures for word in failure.result.unknown_words}
    for name, rules in undefined_names(grammar).items():
        uses = {id(rule.as_written): text.of(rule.as_written) for rule in rules}.values()
        spots = [spot for use in uses for spot in use.daughters if spot.value.name == name]
        hint = f"No rule builds {name}."
        for other in near_spellings(
            name, [n for n in grammar.by_mother if n not in grammar.list_names]
        )[:3]:
            changes = tuple(_renamed(version, spot, other) for spot in spots)
            reason = (f"No rule builds {name}; the category is {other}.", hint)
            yield Proposal(
                _RENAME + 3 * (other in reachable_names(grammar, grammar.start_name)),
                changes,
                *reason,
            )
        if any(word.casefold() == name.casefold() for word in unknown):
            changes = tuple(text.replace(spot, str(Word(name))) for spot in spots)
            reason = (f"{name} is a word, so it needs quotes.", hint)
            yield Proposal(_QUOTE, changes, *reason, helps_in_part=True)
    reached = reachable_names(grammar, grammar.start_name)
    wanted = sorted(reached - grammar.list_names)
    used = {symbol for rule in grammar.rules for symbol in rule.body if symbol != rule.name}
    for name in (name for name in grammar.by_mother if name not in reached | used):
        rules = [grammar.rules[index].as_written for index in grammar.by_mother[name]]
        mothers = [text.of(rule).mother for rule in {id(rule): rule for rule in rules}.values()]
        for other in near_spellings(name, wanted)[:3]:
            reason = (f"No rule uses {name}; the category is {other}.", f"No rule uses {name}.")
            yield Proposal(
                _RENAME + 0.5, tuple(_renamed(version, m, other) for m in mothers), *reason
            )


def _misspelt_words(version: Version) -> Iterator[Proposal]:
    grammar = version.grammar
    for word in dict.fromkeys(
        w for failure in version.failures for w in failure.result.unknown_words
    ):
        for near in near_spellings(word, grammar.words)[:3]:
            rules = [rule.as_written for rule in grammar.rules if Word(near) in rule.body]
            for written in (version.text.of(r) for r in rules if id(r) not in version.needed_by):
                spot = written.daughters[written.rule.body.index(Word(near))]
                reason = (f'The word is "{word}", not "{near}".', "Check the spelling.")
                cost = _RESPELL + 6 * _may_be_forms(word, near, grammar.words)
                for change in _respelt(version, spot, near, word):
                    yield Proposal(cost - written.is_in_paradigm, (change,), *reason, True)


def _may_be_forms(one: str, other: str, words: Collection[str]) -> bool:
    """Return whether the two differ in their endings as other words of the grammar do."""
    stem = common_start(one, other)
    ending, other_ending = one[stem:], other[stem:]
    stems = (word.removesuffix(ending) for word in words if word.endswith(ending))
    return {ending, other_ending} == {"", "s"} or any(s + other_ending in words for s in stems)


def _respelt(version: Version, spot: Spot, old: str, new: str) -> Iterator[Change]:
    """In a paradigm, the mistake is in the ending or in the stem that a `%use` gives."""
    text = version.text
    template = re.fullmatch(r"""(['"])\{(\w+)\}([^{}]*)\1""", text.text_of(spot))
    if "{" not in text.text_of(spot) or not spot.arguments:
        yield text.replace(spot, str(Word(new)))
    elif template and template[2] in spot.arguments:
        quote, parameter, ending = template.groups()
        if new.startswith(stem := old.removesuffix(ending)):
            yield text.replace(spot, f"{quote}{{{parameter}}}{new[len(stem) :]}{quote}")
        if new.endswith(ending):
            yield text.replace(spot.arguments[parameter], str(Word(new.removesuffix(ending))))


def _starts(version: Version) -> Iterator[Proposal]:
    """Where no `%start` is written, the first rule's mother is the start, with its features."""
    grammar = version.grammar
    if grammar.start_source is None:
        line = grammar.rules[0].source.statement
        used = {symbol for rule in grammar.rules for symbol in rule.body if symbol != rule.name}
        for name in (name for name in grammar.by_mother if name not in used or name == "S"):
            text = f"The start category must be {name}, and not the first rule's mother."
            reason = (text, "Which category is the start?")
            if not version.text.of(grammar.rules[0]).is_in_paradigm:
                yield Proposal(
                    _START - 2 * (name == "S"),
                    (version.text.change(line, 0, 0, f"%start {name}\n"),),
                    *reason,
                )
