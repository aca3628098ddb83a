"""Proposes edits to the symbols of a rule: the order, names and marks of its daughters."""

import re
from collections.abc import Collection, Iterator
from itertools import combinations, pairwise

from earley.authoring.repairs import costs
from earley.authoring.repairs.version import Proposal, Version, as_written
from fstruct.changes import Change
from grammar import Grammar, Rule
from grammar.analysis.derivable import reachable_names, shortest_yields, undefined_names
from grammar.analysis.spelling import common_start, near_spellings
from grammar.notation.editing.changes import changed
from grammar.notation.editing.grammar_text import GrammarText, Spot
from grammar.rule import Word

_MOST_SWAPPED = 6  # the number of swaps grows as the square of the number of daughters
_MOST_SWAPPED_BLINDLY = 3  # a longer rule has too many orders to guess the right one
_MOST_SPELLINGS = 3  # that are tried for one name or word
_MARKS = {
    (False, False): ("{}", "must be there exactly once"),
    (True, False): ("({})", "may be left out, but not repeated"),
    (False, True): ("{}+", "may be repeated, but not left out"),
    (True, True): ("{}*", "may be left out or repeated"),
}
"""The keys say whether a daughter is optional, and whether it repeats."""


def proposals(version: Version) -> Iterator[Proposal]:
    grammar = version.grammar
    if version.failures_of("too few"):
        yield from _undefined_names(version)
        yield from _unused_names(version)
        yield from _misspelt_words(version)
        for rule in as_written(version.usable_rules):
            yield from _forgotten_signs(version.text, rule)
    nullable = {name for name, size in shortest_yields(grammar.rules).items() if not size}
    with_marks = {id(rule.as_written) for rule in grammar.rules if rule.origin}
    for rule in version.suspects:
        # A good sentence that needs the rule usually proves its order.
        may_hide_order = len(set(rule.body)) < len(rule.body) or not nullable.isdisjoint(rule.body)
        if not version.cases_that_need(rule) or may_hide_order or id(rule) in with_marks:
            yield from _swaps(version, rule)
    yield from _starts(version)


def removals(version: Version) -> Iterator[Proposal]:
    """Propose to delete a rule that an unwanted reading uses."""
    for rule in version.rules_of_bad_readings:
        written = version.text.of(rule)
        is_needed = bool(version.cases_that_need(rule))
        if written.is_in_paradigm or (is_needed and not version.may_break_passing_sentences):
            continue
        if rule.word and len(version.grammar.by_first_daughter[Word(rule.word)]) == 1:
            continue  # with an unknown word, a starred sentence would test nothing
        if rule.name == version.grammar.start_name and version.is_only_rule(rule):
            continue
        cost = costs.REMOVE_ENTRY if rule.is_entry else costs.REMOVE_RULE
        reason = f"Only sentences that should fail need {rule.text}."
        hint = "Is all of this line needed?"
        if is_needed:
            reason = f"The rule {rule.text} allows too much, and gives way to another."
        elif not rule.body and written.alternatives > 1:
            cost, hint = costs.REMOVE_EMPTY_ALTERNATIVE, "Look at the bars."
            reason = f"A bar with nothing beside it lets {rule.name} be empty."
        delay = 0 if rule.is_entry else -cost  # it is tried even if a cheap repair is known
        yield Proposal(cost, version.without(rule), reason, hint, delay=delay, deletes_rule=True)


def _swaps(version: Version, rule: Rule) -> Iterator[Proposal]:
    text, written = version.text, version.text.of(rule)
    least = costs.SWAP_DAUGHTERS
    if not version.failures_of("too few") and not version.cases_that_need(rule):
        # Any other order keeps a starred sentence out, and no good one speaks for it.
        if len(written.daughters) > _MOST_SWAPPED_BLINDLY:
            return
        least += costs.IF_NO_SENTENCE_HAS_ORDER
    daughters = written.daughters[:_MOST_SWAPPED]
    for (at, left), (later, right) in combinations(enumerate(daughters), 2):
        left_text, right_text = text.with_marks(left), text.with_marks(right)
        if left_text == right_text:
            continue
        changes = (
            text.change(written.line, *left.value.outer, right_text),
            text.change(written.line, *right.value.outer, left_text),
        )
        first, second = text.name_of(right), text.name_of(left)
        reason = f"In {rule.name}, {first} comes before {second}."
        if first == second:
            reason = f"In {rule.name}, the two {first} change places."
        cost = least + (costs.IF_NOT_NEIGHBOURS if later > at + 1 else 0)
        yield Proposal(cost, changes, reason, "Look at the order of the daughters.")


def _forgotten_signs(text: GrammarText, rule: Rule) -> Iterator[Proposal]:
    """Propose a bar between two words, and an @ before the name of a macro or a parameter."""
    written = text.of(rule)
    if rule.is_entry:
        for one, other in pairwise(written.daughters):
            change = text.change(written.line, one.value.stop, other.value.start, " | ")
            reason = f"A bar must separate {text.text_of(one)} from {text.text_of(other)}."
            yield Proposal(costs.FORGOTTEN_SIGN, (change,), reason, "Is this one entry, or two?")
    for value in re.finditer(r"=\s*(\w+)(?=\s*[,\]])", written.line.text):
        name, start = value[1], value.start(1)
        if name in text.macro_names or name in written.mother.arguments:
            change = text.change(written.line, start, start, "@")
            reason = f"Without its @, {name} is just an atom."
            yield Proposal(costs.FORGOTTEN_SIGN, (change,), reason, f"What does {name} stand for?")


def _renamed(text: GrammarText, spots: list[Spot], name: str) -> tuple[Change, ...]:
    return tuple(text.change(spot.line, *spot.value.name_span, name) for spot in spots)


def _daughter_names(grammar: Grammar) -> set[object]:
    """Return the symbols that are daughters of some other category."""
    return {symbol for rule in grammar.rules for symbol in rule.body if symbol != rule.name}


def _undefined_names(version: Version) -> Iterator[Proposal]:
    """Propose another spelling, or quotes, for a daughter that no rule builds."""
    grammar, text = version.grammar, version.text
    unknown = {word.casefold() for word in version.unknown_words}
    defined = [name for name in grammar.by_mother if name not in grammar.list_names]
    reached = reachable_names(grammar, grammar.start_name)
    for name, rules in undefined_names(grammar).items():
        daughters = (spot for rule in as_written(rules) for spot in text.of(rule).daughters)
        spots = [spot for spot in daughters if spot.value.name == name]
        hint = f"No rule builds {name}."
        for other in near_spellings(name, defined)[:_MOST_SPELLINGS]:
            cost = costs.RESPELL_DAUGHTER + (costs.IF_CATEGORY_IS_IN_USE if other in reached else 0)
            reason = f"No rule builds {name}; the category is {other}."
            yield Proposal(cost, _renamed(text, spots, other), reason, hint)
        if name.casefold() in unknown:
            changes = tuple(text.replace(spot, str(Word(name))) for spot in spots)
            reason = f"{name} is a word, so it needs quotes."
            yield Proposal(costs.QUOTE_WORD, changes, reason, hint, helps_in_part=True)


def _unused_names(version: Version) -> Iterator[Proposal]:
    """Propose another spelling for a mother that no rule uses."""
    grammar, text = version.grammar, version.text
    reached = reachable_names(grammar, grammar.start_name)
    wanted = sorted(reached - grammar.list_names)
    used = _daughter_names(grammar)
    for name, indices in grammar.by_mother.items():
        if name not in reached and name not in used:
            rules = as_written(grammar.rules[index] for index in indices)
            for other in near_spellings(name, wanted)[:_MOST_SPELLINGS]:
                changes = _renamed(text, [text.of(rule).mother for rule in rules], other)
                reason = f"No rule uses {name}; the category is {other}."
                yield Proposal(costs.RESPELL_MOTHER, changes, reason, f"No rule uses {name}.")


def _misspelt_words(version: Version) -> Iterator[Proposal]:
    for word in version.unknown_words:
        for near in near_spellings(word, version.grammar.words)[:_MOST_SPELLINGS]:
            for rule in version.grammar.rules:
                if Word(near) in rule.body and not version.cases_that_need(rule.as_written):
                    yield from _respellings(version, rule.as_written, near, word)


def _respellings(version: Version, rule: Rule, old: str, new: str) -> Iterator[Proposal]:
    written = version.text.of(rule)
    cost = costs.RESPELL_WORD
    if _may_be_forms(new, old, version.grammar.words):
        cost += costs.IF_MAY_BE_OTHER_FORM
    if written.is_in_paradigm:
        cost += costs.IF_WORD_IN_PARADIGM
    reason = f'The word is "{new}", not "{old}".'
    for change in _respelt(version.text, written.daughters[rule.body.index(Word(old))], old, new):
        yield Proposal(cost, (change,), reason, "Check the spelling.", helps_in_part=True)


def _may_be_forms(one: str, other: str, words: Collection[str]) -> bool:
    """Return whether the two differ in their endings as other words of the grammar do."""
    stem = common_start(one, other)
    ending, other_ending = one[stem:], other[stem:]
    stems = (word.removesuffix(ending) for word in words if word.endswith(ending))
    return {ending, other_ending} == {"", "s"} or any(s + other_ending in words for s in stems)


def _respelt(text: GrammarText, spot: Spot, old: str, new: str) -> Iterator[Change]:
    """In a paradigm, the mistake is in the ending or in the stem that a `%use` gives."""
    template = re.fullmatch(r"""(['"])\{(\w+)\}([^{}]*)\1""", text.text_of(spot))
    if "{" not in text.text_of(spot) or not spot.arguments:
        yield text.replace(spot, str(Word(new)))
    elif template and template[2] in spot.arguments:
        quote, parameter, ending = template.groups()
        stem = old.removesuffix(ending)
        if new.startswith(stem):
            yield text.replace(spot, f"{quote}{{{parameter}}}{new.removeprefix(stem)}{quote}")
        if new.endswith(ending):
            yield text.replace(spot.arguments[parameter], str(Word(new.removesuffix(ending))))


def _starts(version: Version) -> Iterator[Proposal]:
    """Where no `%start` is written, the first rule's mother is the start, with its features."""
    grammar, first = version.grammar, version.grammar.rules[0]
    if grammar.start_source is not None or version.text.of(first).is_in_paradigm:
        return
    used = _daughter_names(grammar)
    for name in grammar.by_mother:
        if name not in used or name == "S":
            cost = costs.ADD_START + (costs.IF_START_IS_S if name == "S" else 0)
            change = version.text.change(first.source.statement, 0, 0, f"%start {name}\n")
            reason = f"The start category must be {name}, and not the first rule's mother."
            yield Proposal(cost, (change,), reason, "Which category is the start?")


def other_marks(version: Version) -> Iterator[Proposal]:
    """Propose that a daughter be optional or repeated, or not; but only if some already are."""
    text = version.text
    if not any(rule.origin for rule in version.grammar.rules):
        return
    rules = (rule for rule in version.suspects if not rule.word)
    daughters = [(rule.name, spot) for rule in rules for spot in text.of(rule).daughters]
    writes_question_marks = any(text.with_marks(spot).endswith("?") for _, spot in daughters)
    for mother, spot in daughters:
        mark = text.with_marks(spot)[-1] if spot.value.marked else None
        old = mark in (")", "?", "*"), mark in ("*", "+")
        for new, (form, meaning) in _MARKS.items():
            if form == "({})" and writes_question_marks:
                form = "{}?"
            if differences := sum(a != b for a, b in zip(old, new, strict=True)):
                cost = costs.OTHER_MARK if mark else costs.FIRST_MARK
                cost += costs.PER_CHANGE_OF_MARK * differences
                change = text.change(spot.line, *spot.value.outer, form.format(text.text_of(spot)))
                reason = f"In {mother}, {text.name_of(spot)} {meaning}."
                hint = f"How often may each daughter of {mother} occur?"
                yield Proposal(cost, (change,), reason, hint)


def other_categories(version: Version) -> Iterator[Proposal]:
    """Propose another mother for a rule that no good sentence needs, so that one parses."""
    grammar = version.grammar
    if not version.failures_of("too few"):
        return
    lexical = {rule.name for rule in grammar.rules if rule.is_entry}
    lexical.update(undefined_names(grammar))
    for rule in as_written(version.usable_rules):
        written = version.text.of(rule)
        if version.cases_that_need(rule) or written.is_in_paradigm:
            continue
        old = rule.name
        names = lexical if rule.is_entry else set(grammar.by_mother)
        for new in sorted(names - grammar.list_names - {old}):
            changes = _renamed(version.text, [written.mother], new)
            texts = changed(grammar.texts, changes)
            trial = version.trial_after(texts, version.preview_for_failures)
            if trial and version.mended_in(trial):
                cost = costs.OTHER_CATEGORY + (costs.IF_OTHER_INITIAL if old[0] != new[0] else 0)
                reason = f"The category must be {new} here, not {old}."
                yield Proposal(cost, changes, reason, f"Is {old} the right category here?")
