"""Proposes edits to the symbols of a rule: the order and names of its daughters, and its words."""

from collections.abc import Iterator
from itertools import combinations

from earley.repairs.version import Proposal, Version
from grammar import Rule
from grammar.analysis.derivable import reachable_names, shortest_yields, undefined_names
from grammar.editing.changes import Change
from grammar.editing.grammar_text import Spot, WrittenRule
from grammar.rule import Word
from grammar.spelling import near_spellings

_SWAP, _RENAME, _QUOTE, _RESPELL, _START = 6.0, 3.0, 3.0, 6.0, 5.0
_OTHER_CATEGORY, _REMOVE_RULE, _REMOVE_EMPTY_ALTERNATIVE = 11.0, 12.0, 4.0
_MOST_SWAPPED = 6


def proposals(version: Version) -> Iterator[Proposal]:
    rules = {id(rule): rule for rule in _in_bad_readings(version)}
    for rule in rules.values():
        yield from _removal(version, version.text.of(rule))
    if version.failures_of("too few"):
        usable = filter(version.quick_preview.is_usable, version.grammar.rules)
        rules |= {id(rule): rule for rule in usable if not rule.word}
        yield from _undefined_names(version)
        yield from _misspelt_words(version)
    nullable = {name for name, size in shortest_yields(version.grammar.rules).items() if not size}
    for key, rule in rules.items():
        may_hide_order = len(set(rule.body)) < len(rule.body) or not nullable.isdisjoint(rule.body)
        if key not in version.needed_by or may_hide_order:
            yield from _swaps(version, version.text.of(rule))
    yield from _starts(version)


def other_categories(version: Version) -> Iterator[Proposal]:
    """Propose another name for a word's category, or for a daughter that no good sentence needs."""
    grammar = version.grammar
    rules = {id(rule): rule for rule in _in_bad_readings(version)}
    if version.failures_of("too few"):
        rules |= {id(rule): rule for rule in filter(version.quick_preview.is_usable, grammar.rules)}
    lexical = {rule.name for rule in grammar.rules if rule.is_entry}
    for rule in (rule for key, rule in rules.items() if key not in version.needed_by):
        written = version.text.of(rule)
        for spot in () if written.is_in_paradigm else written.categories:
            old = spot.value.name
            names = (
                lexical | undefined_names(grammar).keys() if rule.is_entry else grammar.by_mother
            )
            for name in sorted(name for name in names if name != old):
                text = f"The category must be {name} here, not {old}."
                reason = (text, f"Is {old} the right category here?")
                cost = _OTHER_CATEGORY + (old[0] != name[0])
                yield Proposal(cost, (_renamed(version, spot, name),), *reason)


def _in_bad_readings(version: Version) -> Iterator[Rule]:
    for failure in version.failures_of("too many"):
        yield from (rule for each in version.readings(failure.case) for rule in each.rules.values())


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
        changes = text.replace(one, text.text_of(other)), text.replace(other, text.text_of(one))
        first, second = (spot.value.name or text.text_of(spot) for spot in (other, one))
        order = (
            f"{first} comes before {second}"
            if first != second
            else f"the two {first} change places"
        )
        reason = (f"In {written.rule.name}, {order}.", "Look at the order of the daughters.")
        if changes[0].text != changes[1].text:
            yield Proposal(_SWAP + (later - at > 1), changes, *reason)


def _renamed(version: Version, spot: Spot, name: str) -> Change:
    start = spot.value.start + len(spot.value.tag)
    return version.text.change(spot.line, start, start + len(spot.value.name), name)


def _undefined_names(version: Version) -> Iterator[Proposal]:
    grammar, text = version.grammar, version.text
    unknown = {word for failure in version.failures for word in failure.result.unknown_words}
    for name, rules in undefined_names(grammar).items():
        spots = [s for rule in rules for s in text.of(rule).daughters if s.value.name == name]
        hint = f"No rule builds {name}."
        for other in near_spellings(name, grammar.by_mother)[:3]:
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
    wanted = sorted(reached)
    for name in (name for name in grammar.by_mother if name not in reached):
        mothers = [text.of(grammar.rules[index]).mother for index in grammar.by_mother[name]]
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
            rules = [rule for rule in grammar.rules if Word(near) in rule.body]
            is_form = word.startswith(near) or near.startswith(word)
            for written in (version.text.of(r) for r in rules if id(r) not in version.needed_by):
                if not written.is_in_paradigm:
                    spot = written.daughters[written.rule.body.index(Word(near))]
                    reason = (f'The word is "{word}", not "{near}".', "Check the spelling.")
                    change = version.text.replace(spot, str(Word(word)))
                    yield Proposal(
                        _RESPELL + 2 + 6 * is_form, (change,), *reason, helps_in_part=True
                    )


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
                    _START, (version.text.change(line, 0, 0, f"%start {name}\n"),), *reason
                )
