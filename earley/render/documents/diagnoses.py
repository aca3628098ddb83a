"""The blocks for a diagnosis: why a sentence was rejected, or where its readings differ."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from earley.diagnosis import data
from earley.diagnosis.causes import ranked_causes
from earley.parsing.trees import Tree
from earley.render.documents import blocks as doc
from earley.render.documents.blocks import Block
from earley.render.wording import diagnoses
from earley.render.wording.diagnoses import wording_of
from earley.render.wording.phrases import listing, number_of, place, quoted, words_of
from fstruct.values.graph import Path, path_text

_MAX_LINES = 77  # with the verdict and a note or two, that makes 80
_USUAL_EXPLANATIONS = 3  # the default of --limit; whoever asks for more gets them all
_MAX_FORKS = 5  # the further ones have no trees, and a terminal leaves them out
_MAX_OPTIONS_DRAWN = 4  # as many trees as fit side by side
_MARKS = {
    "stops": "stops here",
    "unshared": "is not shared",
    "untested": "is not tested",
    "unread": "is never read",
    "left-open": "is open",
}


def full_causes(diagnosis: data.Diagnosis) -> Block:
    """Return all that is known. A terminal leaves out details until it is short enough.

    Nothing is left out for a user who has asked for all details, or for more explanations.
    """
    if diagnosis.is_in_full or len(diagnosis.explanations) > _USUAL_EXPLANATIONS:
        return doc.Abridged(_causes(diagnosis), [_longest_version(diagnosis)])
    ending = _footnotes(["… why --all shows the rest."])
    return doc.Abridged(_causes(diagnosis), _versions(diagnosis), _MAX_LINES, ending)


def brief_causes(diagnosis: data.Diagnosis) -> Block:
    """Return all that is known. A terminal shows only the likeliest cause."""
    return doc.Abridged(_causes(diagnosis), [_likeliest_cause(diagnosis)])


def _versions(diagnosis: data.Diagnosis) -> Iterator[list[Block]]:
    """Yield ever shorter versions. First the trees go, and then all causes but the likeliest."""
    causes = ranked_causes(diagnosis)
    trees = len([cause for cause in causes if isinstance(cause, data.Explanation)])
    left_out = _footnotes(["Some details are left out; why --all shows them."])
    if trees and isinstance(causes[0], data.Correction):  # the trees are for the less likely causes
        yield [*_causes(diagnosis, max_trees=0), *left_out]
    else:
        yield _longest_version(diagnosis)
        for number in reversed(range(trees)):
            yield [*_causes(diagnosis, max_trees=number), *left_out]
    for number in reversed(range(1, len(causes))):
        yield [*_causes(diagnosis, max_causes=number, max_trees=0), *left_out]


def _longest_version(diagnosis: data.Diagnosis) -> list[Block]:
    blocks = list(_causes(diagnosis))
    causes = ranked_causes(diagnosis)
    if diagnosis.more_explanations and any(isinstance(c, data.Explanation) for c in causes):
        more = number_of(diagnosis.more_explanations, "more explanation")
        blocks += _footnotes([f"… and {more}; --limit N shows more"])
    return blocks


def _footnotes(sentences: Iterable[str]) -> list[Block]:
    notes = [doc.Prose(sentence, "faint") for sentence in sentences]
    return [doc.Gap(), *notes] if notes else []


def _causes(
    diagnosis: data.Diagnosis, max_causes: int | None = None, max_trees: int | None = None
) -> Iterator[Block]:
    """Yield the first causes, the first explanations among them with their trees, and the rest."""
    causes = ranked_causes(diagnosis)[:max_causes]
    trees_left = len(causes) if max_trees is None else max_trees
    shown_rules: set[data.Place] = set()
    pages = []
    for number, cause in enumerate(causes, 1):
        blocks = list(_cause(cause, diagnosis.tokens, shown_rules))
        if isinstance(cause, data.Explanation) and trees_left > 0:
            trees_left -= 1
            blocks += _pictures_of_clashes(cause)
        pages.append(_section(blocks, "Explanation", number, len(causes)))
    notes = _section(list(_notes(diagnosis)))
    if diagnoses.leads_with_notes(diagnosis):
        yield from [*notes, doc.Pages(pages)]
    else:
        yield from [doc.Pages(pages), *notes]
    values = diagnosis.unchecked_values
    for number, value in enumerate(values, 1):
        blocks = list(_unchecked_value(value, diagnosis.tokens))
        yield from _section(blocks, "Possible cause", number, len(values))
    if diagnosis.unwanted_tree:
        yield from _section([_unwanted_tree(diagnosis.unwanted_tree, values)])
    yield from _footnotes(diagnoses.what_is_left_out(diagnosis))


def _section(blocks: list[Block], name: str = "", number: int = 1, total: int = 1) -> list[Block]:
    """Return `blocks` set off from the others. One of several sections has a numbered title."""
    if total > 1:
        return [doc.Gap(), doc.Prose(f"{name} {number} of {total}", "faint"), doc.Indented(blocks)]
    return [doc.Gap(), doc.Indented(blocks)] if blocks else []


def _likeliest_cause(diagnosis: data.Diagnosis) -> Iterator[Block]:
    blocks: list[Block] = []
    for cause in ranked_causes(diagnosis)[:1]:
        blocks += _cause(cause, diagnosis.tokens, shown_rules=set())
    for value in diagnosis.unchecked_values[:1]:
        blocks += _unchecked_value(value, diagnosis.tokens)
    has_other_notes = diagnosis.accepted or diagnosis.corrections or diagnosis.stripped_words
    if has_other_notes and diagnoses.leads_with_notes(diagnosis):
        yield from [*_notes(diagnosis), *blocks]
    else:
        yield from [*blocks, *_notes(diagnosis)]
    if diagnosis.unwanted_tree:
        yield _unwanted_tree(diagnosis.unwanted_tree, diagnosis.unchecked_values)


def likeliest_places(diagnosis: data.Diagnosis) -> Iterator[data.Place]:
    """Yield the rules whose places a terminal names for `brief_causes`."""
    for cause in ranked_causes(diagnosis)[:1]:
        if isinstance(cause, data.Correction):
            yield cause.rule
        else:
            for clash in cause.clashes:
                yield from [side.rule for side in wording_of(clash).named_sides()]
                yield clash.rule
    for value in diagnosis.unchecked_values[:1]:
        yield from [side.rule for side in value.sides]
        yield from value.rules
    yield from [word.faulty_entry for word in diagnosis.stripped_words if word.faulty_entry]
    if diagnosis.start_mismatch:
        yield diagnosis.start_mismatch.rule
    for fork in diagnosis.forks[:_MAX_FORKS]:
        yield from [data.Place.of(option.rule) for option in fork.options]


def _notes(diagnosis: data.Diagnosis) -> Iterator[Block]:
    """Yield the unknown words, the dead end, the forks, and all else that is no ranked cause."""
    positions = {word.position for word in diagnosis.unknown_words}
    if stuck := diagnoses.shown_dead_end(diagnosis):
        positions.add(stuck.position)
    if positions:
        yield doc.Words(diagnosis.tokens, positions)
    yield from map(doc.Prose, diagnoses.notes(diagnosis))
    for fork in diagnosis.forks[:_MAX_FORKS]:
        yield from _fork(fork, diagnosis.tokens)
        if fork.trees:
            pairs = zip(fork.options, fork.trees[:_MAX_OPTIONS_DRAWN], strict=False)
            trees = [(f"Reading {option.reading}", doc.MarkedTree(tree)) for option, tree in pairs]
            yield doc.Abridged([doc.Pictures(trees)])
    for fork in diagnosis.forks[_MAX_FORKS:]:
        yield doc.Abridged(_fork(fork, diagnosis.tokens))


def _fork(fork: data.Fork, tokens: Sequence[str]) -> Iterator[Block]:
    words = quoted(words_of(fork.phrase.span, tokens))
    yield doc.Prose(f"The readings part at the {fork.phrase.category} {words}:")
    rows = []
    for reading, rule, daughters in fork.options:
        parts = f": {diagnoses.bracketed(daughters, tokens)}" if daughters else ""
        rows.append(doc.Row([f"reading {reading}{parts}", rule.text, rule.source.place]))
    yield doc.Table(["", "rule", "place"], rows, "options")


def _cause(
    cause: data.Explanation | data.Correction, tokens: Sequence[str], shown_rules: set[data.Place]
) -> Iterator[Block]:
    """`shown_rules` has the rules that were shown above, and gets those of `cause`."""

    def rule_text(lead: str, rule: data.Place) -> Block:
        block = doc.QuotedRule(lead, rule.text, place(rule), is_repeated=rule in shown_rules)
        shown_rules.add(rule)
        return block

    if isinstance(cause, data.Correction):
        changes = (diagnoses.what_to_change(change, tokens) for change in cause.changes)
        yield doc.Prose(" ".join(changes))
        positions: set[int] = set()
        for change in cause.changes:
            start, stop = change.span  # an insertion marks its two neighbours
            positions.update(range(start, stop) if start < stop else (start - 1, start))
        yield doc.Words(tokens, [at for at in positions if 0 <= at < len(tokens)])
        yield doc.Prose(f"Then it parses: {' '.join(cause.tokens)}")
        old = quoted(words_of(cause.old_span, tokens))
        new = quoted(words_of(cause.phrase.span, cause.tokens))
        yield doc.Prose(f"No rule makes {old} a fitting {cause.phrase.category}.")
        yield rule_text(f"The new {cause.phrase.category} {new} is made by", cause.rule)
        return
    yield doc.Prose(wording_of(cause.clashes[0]).in_plain_words(tokens))
    if cause.words:
        yield doc.Words(tokens, set(cause.words))
    for rule, group in groupby(cause.clashes, lambda clash: clash.rule):
        clashes = list(group)
        for clash in clashes:
            yield doc.Prose(wording_of(clash).contradiction(tokens))
        yield rule_text(wording_of(clashes[0]).meeting(clashes), rule)
    if cause.replacements:
        advice = [
            f"{listing(map(quoted, words), 'or')} for {quoted(tokens[position])}"
            for position, words in cause.replacements[:2]
        ]
        yield doc.Prose(f"It would parse with {', or with '.join(advice)}.")


def _unchecked_value(value: data.UncheckedValue, tokens: Sequence[str]) -> Iterator[Block]:
    if value.words:
        yield doc.Words(tokens, set(value.words))
    yield from map(doc.Prose, diagnoses.unchecked_value(value, tokens))
    for rule in dict.fromkeys(value.rules):
        yield doc.QuotedRule("", rule.text, place(rule))


def _pictures_of_clashes(explanation: data.Explanation) -> Iterator[Block]:
    """Yield the tree of `explanation`, and the two categories of each clash."""
    tree, clashes = explanation.tree, explanation.clashes
    marks: dict[int, str] = {}
    for clash in clashes:
        marks[clash.node] = f"{marks.get(clash.node, '')} {wording_of(clash).mark()}".lstrip()
    features = [clash.path[0] for clash in clashes if clash.path]
    paths = _paths_of(side for clash in clashes for side in clash.sides)
    paths |= {clash.node: clash.path for clash in clashes}
    yield doc.Gap()
    yield doc.picture(doc.MarkedTree(tree, marks, features, paths, _on_path(tree, clashes)))
    for clash in clashes:
        if opposed := wording_of(clash).opposed():
            subjects = [(title, doc.MarkedStructure(each, clash.path)) for title, each in opposed]
            yield doc.Gap()
            yield doc.Pictures(subjects)


def _unwanted_tree(tree: Tree, values: Sequence[data.UncheckedValue]) -> Block:
    """Return a reading that should not be, with a mark wherever a value is lost."""
    features = [value.path[0] for value in values]
    paths = _paths_of(side for value in values for side in value.sides)
    texts: dict[int, list[str]] = {}
    for value in values:
        for node in value.nodes:
            paths[node] = value.path
            texts.setdefault(node, []).append(f"✗ {path_text(value.path)} {_MARKS[value.kind]}")
    marks = {node: " ".join(dict.fromkeys(found)) for node, found in texts.items()}
    return doc.picture(doc.MarkedTree(tree, marks, features, paths))


def _paths_of(sides: Iterable[data.Side]) -> dict[int | None, Path]:
    return {side.node: side.path for side in sides if not side.is_demand}


def _on_path(tree: Tree, clashes: Sequence[data.TreeClash]) -> set[int]:
    """Return the indices of the nodes through which a clashing value is passed up.

    They lead from the node where the value began up to the rule in which it clashes.
    """
    mother_of: dict[int, int] = {}
    for index, mother in enumerate(tree.subtrees()):
        daughter = index + 1
        for child in mother.children:
            if isinstance(child, Tree):
                mother_of[daughter] = index
                daughter += child.size
    on_path = set()
    for clash in clashes:
        for side in clash.sides:
            node = side.node
            while node is not None and node != mother_of.get(clash.node):
                on_path.add(node)
                node = mother_of.get(node)
    return on_path
