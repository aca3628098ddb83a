"""Proposes an entry that is missing: for an unknown word, or another use of a known one.

The word first gets an entry without features for every lexical category. The readings then show
what the sentences ask of it, and the entry of a similar word serves as the model.
"""

import re
from collections.abc import Iterator
from itertools import islice, product

from earley.authoring.repairs.analyses import Surroundings
from earley.authoring.repairs.version import FailingCase, Proposal, Version, readings_of
from fstruct.changes import Change
from fstruct.values.graph import Graph, Path
from grammar import Rule
from grammar.analysis.derivable import undefined_names
from grammar.analysis.feature_uses import FeaturePlace
from grammar.analysis.output_features import without_features
from grammar.analysis.word_forms import Neighbour, atom_values
from grammar.notation.editing.feature_edit import FeatureEdit
from grammar.notation.editing.feature_text import ways_to_write
from grammar.notation.editing.grammar_text import is_within
from grammar.rule import Word, category_text

UNKNOWN_WORD, _KNOWN_WORD, _WORD_IN_USE = 6.0, 8.5, 9.0
_OTHER_VALUES, _PER_LETTER, _PER_SENTENCE_LEFT = 1.5, -0.3, 3.0
_MOST_MODELS, _MOST_PER_WORD, _MOST_DEMANDS = 60, 8, 9


def proposals(version: Version) -> Iterator[Proposal]:
    failures = version.failures_of("too few")
    unknown = list(dict.fromkeys(word for each in failures for word in each.result.unknown_words))
    words = unknown or [token for each in failures for token in each.result.tokens]
    names = list(dict.fromkeys(rule.name for rule in version.grammar.rules if rule.word))
    names += undefined_names(version.grammar)
    for word in dict.fromkeys(words):
        bare = {each: [Rule(name, (Word(each),)) for name in names] for each in [*unknown, word]}
        trial = version.trial_with(rule for rules in bare.values() for rule in rules)
        with_word = [failure for failure in failures if word in failure.result.tokens]
        readings = [
            readings_of(trial.parse(each.case), trial, version.setting) for each in with_word
        ]
        found: list[Proposal] = []
        for entry in bare[word]:
            around = [list({a: None for r in some if (a := r.around(entry))}) for some in readings]
            if any(around):
                found += _for_category(version, entry, with_word, around)
        yield from sorted(found, key=lambda proposal: proposal.cost)[:_MOST_PER_WORD]


def _for_category(
    version: Version, entry: Rule, failures: list[FailingCase], around: list[list[Surroundings]]
) -> Iterator[Proposal]:
    """`around` has, for each of `failures`, the surroundings in which `entry` was used."""
    grammar, word, meanings = version.grammar, entry.word or "", version.habits.meanings
    own = [grammar.rules[at] for at in grammar.by_first_daughter.get(Word(word), ())]
    is_in_use = any(id(rule) in version.needed_by for rule in own)
    base = _WORD_IN_USE if is_in_use else _KNOWN_WORD if own else UNKNOWN_WORD
    models: dict[Graph, Neighbour] = {}
    for neighbour in version.word_forms.neighbours(entry):
        models.setdefault(without_features(neighbour.rule.graph, meanings), neighbour)
    if not models:
        last = grammar.rules[-1]
        reason = _reason(word, entry.name)
        yield Proposal(base - 2, (version.text.rule_after(last, str(entry)),), *reason, not own)
    seen = {without_features(rule.graph, meanings) for rule in own}
    for cost, model, edits, graph in _categories(
        version, list(models.items())[:_MOST_MODELS], around
    ):
        left = sum(not any(each.fit(graph) for each in some) for some in around)
        if graph not in seen and left < len(around):
            seen.add(graph)
            cost += base + _PER_LETTER * min(model.ending, 3) + _PER_SENTENCE_LEFT * left
            cost += version.word_forms.oddness(entry, graph) / 2 - bool(model.stem)
            is_first = all(each.result.tokens.index(word) == 0 for each in failures)
            is_lower = is_first and not own and (model.rule.word or "")[:1].islower()
            spelling = word[0].lower() + word[1:] if is_lower else word
            reason = _reason(spelling, category_text(graph))
            yield Proposal(
                cost, _written(version, spelling, model.rule, edits, graph), *reason, not own
            )


def _reason(word: str, category: str) -> tuple[str, str]:
    text = f'"{word}" needs an entry as {category}.'
    return (text, f'An entry for "{word}" is missing.')


def _categories(
    version: Version, models: list[tuple[Graph, Neighbour]], around: list[list[Surroundings]]
) -> Iterator[tuple[float, Neighbour, list[FeatureEdit], Graph]]:
    """Yield the category of each model, and then each with the values that the sentences need."""
    for graph, model in models:
        version.budget.spend(100 * sum(map(len, around)))
        yield 0, model, [], graph
    choices = [[atom_values(each.graph, frozenset()) for each in some] for some in around if some]
    for demands, (graph, model) in product(islice(product(*choices), _MOST_DEMANDS), models):
        version.budget.spend(100 * sum(map(len, around)))
        edits = list(_adaptations(atom_values(graph, frozenset()), demands))
        for edit in edits:
            graph = edit.applied_to(graph) or graph
        if edits:
            yield _OTHER_VALUES * (1 + len(edits)) / 2, model, edits, graph


def _adaptations(
    values: dict[Path, Graph], demands: tuple[dict[Path, Graph], ...]
) -> Iterator[FeatureEdit]:
    """A value for which the sentences ask in different ways is left open."""
    for path, value in values.items():
        asked = list(dict.fromkeys(each[path] for each in demands if path in each))
        if asked[1:]:
            yield FeatureEdit("remove", (FeaturePlace(0, path),))
        elif asked and asked != [value]:
            yield FeatureEdit("set", (FeaturePlace(0, path),), asked[0])


def _written(
    version: Version, word: str, model: Rule, edits: list[FeatureEdit], graph: Graph
) -> tuple[Change, ...]:
    """Add `word` to the line of `model`, or write a line like it."""
    text, written = version.text, version.text.of(model)
    if written.is_in_paradigm or written.equations:
        return (text.rule_after(model, str(Rule(model.name, (Word(word),), graph))),)
    spot = written.daughters[0]
    quote = text.text_of(spot)[0]
    spelling = f"{quote}{word}{quote}" if quote in "'\"" and quote not in word else str(Word(word))
    mother, has_meaning = (
        text.text_of(written.mother),
        model.graph != version.setting.graph(model.graph),
    )
    if not edits and not has_meaning and model.probability is None:
        return (text.change(spot.line, spot.value.stop, spot.value.stop, f" | {spelling}"),)
    part = written.line, written.mother.value.start, written.mother.value.stop
    changes = [
        change
        for edit in edits
        for way in ways_to_write(text, written, edit)[:1]
        for change in way.changes
        if is_within(change, *part)
    ]
    mother = text.text_after(*part, changes)
    if len(changes) != len(edits):
        mother = category_text(graph)
    return (text.rule_after(model, f"{_with_own_meaning(mother, model, word)} -> {spelling}"),)


def _with_own_meaning(mother: str, model: Rule, word: str) -> str:
    """Where the meaning of the model is named after its word, name it after `word` instead."""
    old = (model.word or "").casefold()

    def renamed(name: re.Match[str]) -> str:
        stem = name.group().casefold()
        if len(stem) < 3 or not old.startswith(stem) or word.casefold().startswith(stem):
            return name.group()
        return re.sub(r"\W", "_", word.lower().removesuffix(old[len(stem) :]))

    return re.sub(r"<.*>", lambda term: re.sub(r"\w+", renamed, term.group()), mother)
