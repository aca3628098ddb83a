"""Proposes an entry that is missing: for an unknown word, or another use of a known one.

The word first gets an entry without features for every lexical category. The readings then show
what the sentences ask of it, and the entry of a similar word serves as the model.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice, product

from earley.authoring.repairs import costs
from earley.authoring.repairs.analyses import Surroundings, fits_any, surroundings_of
from earley.authoring.repairs.version import FailingCase, Proposal, Version
from fstruct.changes import Change
from fstruct.values.graph import Graph, Path, path_text
from fstruct.values.walks import arcs_of
from grammar import Rule
from grammar.analysis.derivable import undefined_names
from grammar.analysis.feature_uses import FeaturePlace
from grammar.analysis.habits import Neighbour, atom_values
from grammar.analysis.output_features import output_features, without_features
from grammar.notation.editing.feature_edit import FeatureEdit
from grammar.notation.editing.feature_text import ways_to_write
from grammar.notation.editing.grammar_text import is_within
from grammar.rule import Word, category_text, name_of

_STEPS_PER_FIT = 100  # the work of testing a category in one of its surroundings
_MOST_MODELS = 60  # different categories of similar words, the most similar first
_MOST_DEMANDS = 9  # ways to choose one reading for each sentence
_MOST_PER_WORD = 8  # only the cheapest entries are proposed
_LONGEST_ENDING = 3  # more letters in common say no more about a word's features
_SHORTEST_STEM = 3  # a shorter name in a meaning is a variable, and not named after the word


def proposals(version: Version) -> Iterator[Proposal]:
    failures = version.failures_of("too few")
    unknown = list(dict.fromkeys(word for each in failures for word in each.result.unknown_words))
    words = unknown or [token for each in failures for token in each.result.tokens]
    names = list(dict.fromkeys(rule.name for rule in version.grammar.rules if rule.word))
    names += undefined_names(version.grammar)
    for word in dict.fromkeys(words):
        bare = {each: [Rule(name, (Word(each),)) for name in names] for each in [*unknown, word]}
        trial = version.trial_with(*chain.from_iterable(bare.values()))
        with_word = [failure for failure in failures if word in failure.result.tokens]
        readings = [version.readings_in(trial, failure.case) for failure in with_word]
        found: list[Proposal] = []
        for entry in bare[word]:
            around = [surroundings_of(entry, some) for some in readings]
            if any(around):
                found += _for_category(version, entry, with_word, around)
        yield from sorted(found, key=lambda proposal: proposal.cost)[:_MOST_PER_WORD]


def _for_category(
    version: Version, entry: Rule, failures: list[FailingCase], around: list[list[Surroundings]]
) -> Iterator[Proposal]:
    """`around` has, for each of `failures`, the surroundings in which `entry` was used."""
    grammar, word, meanings = version.grammar, entry.word or "", version.habits.meanings
    own = [grammar.rules[at] for at in grammar.by_first_daughter.get(Word(word), ())]
    base = costs.ENTRY_FOR_KNOWN_WORD if own else costs.ENTRY_FOR_UNKNOWN_WORD
    if any(map(version.cases_that_need, own)):
        base = costs.ENTRY_FOR_WORD_IN_USE
        if all(rule.name != entry.name for rule in own):
            base += costs.IF_SECOND_CATEGORY

    def proposal(cost: float, change: Change, spelling: str, category: str) -> Proposal:
        reason = f'"{spelling}" needs an entry as {category}.'
        hint = f'An entry for "{spelling}" is missing.'
        return Proposal(cost, (change,), reason, hint, helps_in_part=not own)

    models: dict[Graph, Neighbour] = {}
    for neighbour in version.word_forms.neighbours(entry):
        models.setdefault(without_features(neighbour.rule.graph, meanings), neighbour)
    if not models:
        change = version.text.rule_after(grammar.rules[-1], str(entry))
        yield proposal(base + costs.IF_CATEGORY_HAS_NO_ENTRY, change, word, entry.name)
    is_always_first = all(failure.result.tokens.index(word) == 0 for failure in failures)
    seen = {without_features(rule.graph, meanings) for rule in own}
    for model, edits, graph in _categories(list(models.items())[:_MOST_MODELS], around):
        version.budget.spend(_STEPS_PER_FIT * sum(map(len, around)))
        still_failing = sum(not fits_any(graph, some) for some in around)
        if graph in seen or still_failing == len(around):
            continue
        seen.add(graph)
        cost = base + costs.PER_LETTER_OF_ENDING * min(model.ending, _LONGEST_ENDING)
        cost += costs.PER_SENTENCE_LEFT_BY_ENTRY * still_failing
        if edits:
            cost += costs.IF_OTHER_VALUES + costs.PER_OTHER_VALUE * len(edits)
        oddness = costs.PER_ODDNESS_OF_FORM * version.word_forms.oddness(entry, graph)
        cost += oddness + (costs.IF_SAME_STEM if model.stem else 0)
        spelling = word
        if is_always_first and not own and (model.rule.word or "")[:1].islower():
            spelling = word[0].lower() + word[1:]  # the capital belongs to the sentence
        change = _new_entry(version, spelling, model.rule, edits, graph)
        added = proposal(cost, change, spelling, category_text(graph))
        added = added._replace(notes=_notes(version, spelling, model.rule))
        if len(own) == 1 and own[0].word:
            yield from _with_one_entry(version, own[0], graph, added)
        yield added


def _with_one_entry(
    version: Version, old: Rule, graph: Graph, added: Proposal
) -> Iterator[Proposal]:
    """The word has the entry `old`, and `added` gives it `graph`. One entry may be enough."""
    text, word = version.text, old.word
    if text.of(old).is_in_paradigm:
        return
    if not version.cases_that_need(old) and old.probability is None:
        changes = (*added.changes, *version.without(old))
        reason = f'"{word}" is {category_text(graph)}, not {old.spelling()[0]}.'
        hint = f'Check the entry for "{word}".'
        yield Proposal(added.cost + costs.IF_WORD_MOVES, changes, reason, hint, notes=added.notes)
    values, others = (atom_values(each, version.habits.meanings) for each in (old.graph, graph))
    paths = [path for path in values | others if values.get(path) != others.get(path)]
    is_same_name = name_of(graph) == old.name
    if is_same_name and len(paths) == 1 and len(version.habits.values(paths[0][-1])) == 2:
        removal = FeatureEdit("remove", (FeaturePlace(0, paths[0]),))
        feature = path_text(paths[0])
        reason = f'"{word}" has no {feature}: it fits both values.'
        hint = f'The entry for "{word}" says too much.'
        for way in ways_to_write(text, old, removal)[-1:]:  # the last is for this word alone
            yield Proposal(added.cost + costs.IF_ENTRIES_ARE_JOINED, way.changes, reason, hint)


def _own_meanings(version: Version, model: Rule) -> list[str]:
    """Return the features of `model` that no rule tests, and whose value no other line has."""
    values = atom_values(model.graph, frozenset())
    others = (version.grammar.rules[at] for at in version.grammar.by_mother[model.name])
    for other in others:
        if other.source.statement != model.source.statement:
            theirs = atom_values(other.graph, frozenset())
            values = {path: value for path, value in values.items() if theirs.get(path) != value}
    features = {path[0] for path in values} & version.shared(_output_features)
    written = {feature for feature, _ in arcs_of(model.graph, model.graph.roots[0])}
    return sorted(features | (written & version.habits.meanings))


def _output_features(version: Version) -> frozenset[str]:
    return output_features(version.grammar)


def _notes(version: Version, word: str, model: Rule) -> tuple[str, ...]:
    if features := " and ".join(_own_meanings(version, model)):
        return (f'The meaning of "{word}" is modelled on "{model.word}"; edit its {features}.',)
    return ()


def _categories(
    models: list[tuple[Graph, Neighbour]], around: list[list[Surroundings]]
) -> Iterator[tuple[Neighbour, list[FeatureEdit], Graph]]:
    """Yield the category of each model, and then each with the values that the sentences need."""
    for graph, model in models:
        yield model, [], graph
    choices = [[atom_values(each.graph, frozenset()) for each in some] for some in around if some]
    for demands, (graph, model) in product(islice(product(*choices), _MOST_DEMANDS), models):
        edits = list(_adaptations(atom_values(graph, frozenset()), demands))
        for edit in edits:
            graph = edit.applied_to(graph) or graph
        yield model, edits, graph


def _adaptations(
    values: dict[Path, Graph], demands: tuple[dict[Path, Graph], ...]
) -> Iterator[FeatureEdit]:
    """A value for which the sentences ask in different ways is left open."""
    for path, value in values.items():
        asked = list(dict.fromkeys(each[path] for each in demands if path in each))
        if len(asked) > 1:
            yield FeatureEdit("remove", (FeaturePlace(0, path),))
        elif asked and asked != [value]:
            yield FeatureEdit("set", (FeaturePlace(0, path),), asked[0])


def _new_entry(
    version: Version, word: str, model: Rule, edits: list[FeatureEdit], graph: Graph
) -> Change:
    """Add `word` to the line of `model`, or write a line like it."""
    text, written = version.text, version.text.of(model)
    if written.is_in_paradigm or written.equations:
        return text.rule_after(model, str(Rule(model.name, (Word(word),), graph)))
    spot = written.daughters[0]
    quote = text.text_of(spot)[0]
    spelling = f"{quote}{word}{quote}" if quote in "'\"" and quote not in word else str(Word(word))
    if not edits and not _own_meanings(version, model) and model.probability is None:
        return text.change(spot.line, spot.value.stop, spot.value.stop, f" | {spelling}")
    place = written.line, written.mother.value.start, written.mother.value.stop
    ways = [way for edit in edits for way in ways_to_write(text, model, edit)[:1]]
    changes = [change for way in ways for change in way.changes if is_within(change, *place)]
    is_complete = len(changes) == len(edits)  # if not, some value is written in a macro
    mother = text.text_after(*place, changes) if is_complete else category_text(graph)
    return text.rule_after(model, f"{_with_own_meaning(mother, model, word)} -> {spelling}")


def _with_own_meaning(mother: str, model: Rule, word: str) -> str:
    """Where the meaning of the model is named after its word, name it after `word` instead."""
    old = (model.word or "").casefold()

    def renamed(name: re.Match[str]) -> str:
        stem = name.group().casefold()
        is_named_after_model = len(stem) >= _SHORTEST_STEM and old.startswith(stem)
        if not is_named_after_model or word.casefold().startswith(stem):
            return name.group()
        return re.sub(r"\W", "_", word.lower().removesuffix(old.removeprefix(stem)))

    return re.sub(r"<.*>", lambda term: re.sub(r"\w+", renamed, term.group()), mother)
