"""What can be said of a token that is no word: its affixes, its stem, and similar words."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import islice

from earley.diagnosis.data import Place, StrippedWord
from earley.parsing.typed.engine import TypedEngine
from earley.parsing.typed.morphology import JOINT
from fstruct.limits import Budget
from grammar.analysis.spelling import common_start, edits, near_spellings
from grammar.rule import Word
from grammar.tdl.contents import one_line
from grammar.tdl.spelling import folded

_SHOWN = 3  # stems or spellings for one token
_FORMS_TRIED = 20  # what is left of a token after stripping some affixes
_STEMS_TRIED = 5  # similar stems for each of those
_LEAST_LIKENESS = 0.6  # the share of their letters that a form and such a stem have in common
_STEPS_PER_STEM = 5  # comparing two spellings takes about as long as so many steps of a chart


def ways_to_strip(engine: TypedEngine, tokens: Sequence[str], position: int) -> list[StrippedWord]:
    """Return the ways to strip a token: those to a stem, or else those that go furthest."""
    typed = engine.typed
    token = tokens[position]
    word = folded(token)
    analysis = engine.morphology.analysis(word)
    stems = (
        analysis.stems
        or [form for form in analysis.steps if form in typed.faulty_entries]
        or sorted(analysis.steps.keys() - {word}, key=lambda form: (len(form), form))
    )
    if not stems and engine.morphology.spelling_rules:
        stems = [word]
    ways = []
    for stem in stems[:_SHOWN]:
        rules = tuple(typed.rules[index].identifier for index in analysis.rules_from(stem))
        entry = None if analysis.stems else typed.faulty_entries.get(stem)
        place = Place(entry.file, entry.line, one_line(entry)) if entry else None
        ways.append(
            StrippedWord(position, as_typed(stem, token), rules, bool(analysis.stems), place)
        )
    return ways


def as_typed(form: str, token: str) -> str:
    """Return `form` with the capitals that `token` has in what they share."""
    word = folded(token)
    spelt = re.sub(r"σ$", "ς", form)  # Greek has its own sigma for the end of a word
    if len(word) != len(token):
        return spelt
    if (start := word.find(form)) >= 0:
        return token[start : start + len(form)]
    same = common_start(form, word)
    return token[:same] + spelt[same:]


def similar_stems(
    engine: TypedEngine, form: str, most: int, least_likeness: float, budget: Budget
) -> list[str]:
    """Return the stems that are most like `form`; none if `budget` is too small to compare all."""
    stems = engine.morphology.entries
    if budget.left < len(stems) * _STEPS_PER_STEM:
        return []
    budget.spend(len(stems) * _STEPS_PER_STEM)
    return get_close_matches(form, stems, most, least_likeness)


def respellings(engine: TypedEngine, token: str, budget: Budget) -> tuple[str, ...]:
    """Return similar words: a similar stem with the affixes that were stripped, or with another."""
    morphology = engine.morphology
    word = folded(token)
    analysis = morphology.analysis(word)
    single = [(index,) for index in morphology.spelling_rules]
    forms: set[str | None] = set()
    for form in islice(analysis.steps, _FORMS_TRIED):
        for stem in similar_stems(engine, form, _STEMS_TRIED, _LEAST_LIKENESS, budget):
            choices = (analysis.rules_from(form), (), *single)
            forms.update(morphology.spelt(stem, rules) for rules in choices)
    near = near_spellings(word, sorted(filter(None, forms)))[:_FORMS_TRIED]
    near.sort(key=lambda form: edits(word, form))
    words = (form for form in near if engine.chart([[(Word(form), 1)]]).words)
    return tuple(as_typed(form, token).replace(JOINT, " ") for form in islice(words, _SHOWN))
