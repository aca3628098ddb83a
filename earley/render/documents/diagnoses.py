"""The blocks for a diagnosis: why a sentence was rejected, or where its readings differ."""

from collections.abc import Iterable, Iterator, Sequence

from earley.diagnosis.causes import ranked_causes
from earley.diagnosis.data import (
    Correction,
    Diagnosis,
    Explanation,
    Fork,
    Place,
    Side,
    TreeClash,
    UncheckedValue,
)
from earley.parsing.trees import Tree
from earley.render.documents.blocks import (
    Abridged,
    Block,
    Gap,
    Indented,
    MarkedStructure,
    MarkedTree,
    Pages,
    Pictures,
    Prose,
    QuotedRule,
    Row,
    Table,
    Words,
    picture,
)
from earley.render.wording import corrections, diagnoses
from earley.render.wording.clashes import by_rule, wording_of
from earley.render.wording.phrases import number_of, place
from fstruct.values.graph import Path

_MAX_LINES = 77  # with the verdict and a note or two, that makes 80
_USUAL_EXPLANATIONS = 3  # the default of --limit; whoever asks for more gets them all
_MAX_FORKS = 5  # the further ones have no trees, and a terminal leaves them out
_MAX_OPTIONS_DRAWN = 4  # as many trees as fit side by side


def full_causes(diagnosis: Diagnosis) -> Block:
    """Return all that is known. A terminal leaves out details until it is short enough.

    Nothing is left out for a user who has asked for all details, or for more explanations.
    """
    if diagnosis.is_in_full or len(diagnosis.explanations) > _USUAL_EXPLANATIONS:
        return Abridged(_causes(diagnosis), [_longest_version(diagnosis)])
    ending = _footnotes(["… why --all shows the rest."])
    return Abridged(_causes(diagnosis), _versions(diagnosis), _MAX_LINES, ending)


def brief_causes(diagnosis: Diagnosis) -> Block:
    """Return all that is known. A terminal shows only the likeliest cause."""
    return Abridged(_causes(diagnosis), [_likeliest_cause(diagnosis)])


def _versions(diagnosis: Diagnosis) -> Iterator[list[Block]]:
    """Yield ever shorter versions. First the trees go, and then all causes but the likeliest."""
    causes = ranked_causes(diagnosis)
    trees = len([cause for cause in causes if isinstance(cause, Explanation)])
    left_out = _footnotes(["Some details are left out; why --all shows them."])
    if trees and isinstance(causes[0], Correction):  # the trees are for the less likely causes
        yield [*_causes(diagnosis, max_trees=0), *left_out]
    else:
        yield _longest_version(diagnosis)
        for number in reversed(range(trees)):
            yield [*_causes(diagnosis, max_trees=number), *left_out]
    for number in reversed(range(1, len(causes))):
        yield [*_causes(diagnosis, max_causes=number, max_trees=0), *left_out]


def _longest_version(diagnosis: Diagnosis) -> list[Block]:
    blocks = list(_causes(diagnosis))
    has_explanations = any(isinstance(cause, Explanation) for cause in ranked_causes(diagnosis))
    if diagnosis.more_explanations and has_explanations:
        more = number_of(diagnosis.more_explanations, "more explanation")
        blocks += _footnotes([f"… and {more}; --limit N shows more"])
    return blocks


def _footnotes(sentences: Iterable[str]) -> list[Block]:
    notes = [Prose(sentence, "faint") for sentence in sentences]
    return [Gap(), *notes] if notes else []


def _causes(
    diagnosis: Diagnosis, max_causes: int | None = None, max_trees: int | None = None
) -> Iterator[Block]:
    """Yield the first causes, the first explanations among them with their trees, and the rest."""
    causes = ranked_causes(diagnosis)[:max_causes]
    trees_left = len(causes) if max_trees is None else max_trees
    shown_rules: set[Place] = set()
    pages = []
    for number, cause in enumerate(causes, 1):
        blocks = list(_cause(cause, diagnosis.tokens, shown_rules))
        if isinstance(cause, Explanation) and trees_left > 0:
            trees_left -= 1
            blocks += _pictures_of_clashes(cause)
        pages.append(_section(blocks, "Explanation", number, len(causes)))
    notes = _section(list(_notes(diagnosis)))
    if diagnoses.leads_with_notes(diagnosis):
        yield from [*notes, Pages(pages)]
    else:
        yield from [Pages(pages), *notes]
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
        return [Gap(), Prose(f"{name} {number} of {total}", "faint"), Indented(blocks)]
    return [Gap(), Indented(blocks)] if blocks else []


def _likeliest_cause(diagnosis: Diagnosis) -> Iterator[Block]:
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


def likeliest_places(diagnosis: Diagnosis) -> Iterator[Place]:
    """Yield the rules whose places a terminal names for `brief_causes`."""
    for cause in ranked_causes(diagnosis)[:1]:
        if isinstance(cause, Correction):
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
        yield from [Place.of(option.rule) for option in fork.options]


def _notes(diagnosis: Diagnosis) -> Iterator[Block]:
    """Yield the unknown words, the dead end, the forks, and all else that is no ranked cause."""
    if positions := diagnoses.troubled_positions(diagnosis):
        yield Words(diagnosis.tokens, positions)
    yield from map(Prose, diagnoses.notes(diagnosis))
    for fork in diagnosis.forks[:_MAX_FORKS]:
        yield from _fork(fork, diagnosis.tokens)
        if fork.trees:
            pairs = zip(fork.options, fork.trees[:_MAX_OPTIONS_DRAWN], strict=False)
            trees = [(f"Reading {option.reading}", MarkedTree(tree)) for option, tree in pairs]
            yield Abridged([Pictures(trees)])
    for fork in diagnosis.forks[_MAX_FORKS:]:
        yield Abridged(_fork(fork, diagnosis.tokens))


def _fork(fork: Fork, tokens: Sequence[str]) -> Iterator[Block]:
    yield Prose(diagnoses.fork_heading(fork, tokens))
    rows = [
        Row([diagnoses.option_text(option, tokens), option.rule.text, option.rule.source.place])
        for option in fork.options
    ]
    yield Table(["", "rule", "place"], rows, "options")


def _cause(
    cause: Explanation | Correction, tokens: Sequence[str], shown_rules: set[Place]
) -> Iterator[Block]:
    """`shown_rules` has the rules that were shown above, and gets those of `cause`."""

    def rule_text(lead: str, rule: Place) -> Block:
        block = QuotedRule(lead, rule.text, place(rule), is_repeated=rule in shown_rules)
        shown_rules.add(rule)
        return block

    if isinstance(cause, Correction):
        yield Prose(corrections.what_to_change(cause, tokens))
        yield Words(tokens, corrections.changed_positions(cause, len(tokens)))
        yield Prose(f"Then it parses: {' '.join(cause.tokens)}")
        yield Prose(corrections.old_phrase(cause, tokens))
        yield rule_text(corrections.new_phrase(cause), cause.rule)
        return
    yield Prose(wording_of(cause.clashes[0]).in_plain_words(tokens))
    if cause.words:
        yield Words(tokens, set(cause.words))
    for rule, clashes in by_rule(cause):
        for clash in clashes:
            yield Prose(wording_of(clash).contradiction(tokens))
        yield rule_text(wording_of(clashes[0]).meeting(clashes), rule)
    if cause.replacements:
        yield Prose(diagnoses.advice(cause, tokens))


def _unchecked_value(value: UncheckedValue, tokens: Sequence[str]) -> Iterator[Block]:
    if value.words:
        yield Words(tokens, set(value.words))
    yield from map(Prose, diagnoses.unchecked_value(value, tokens))
    for rule in dict.fromkeys(value.rules):
        yield QuotedRule("", rule.text, place(rule))


def _pictures_of_clashes(explanation: Explanation) -> Iterator[Block]:
    """Yield the tree of `explanation`, and the two categories of each clash."""
    tree, clashes = explanation.tree, explanation.clashes
    marks: dict[int, str] = {}
    for clash in clashes:
        marks[clash.node] = f"{marks.get(clash.node, '')} {wording_of(clash).mark()}".lstrip()
    features = [clash.path[0] for clash in clashes if clash.path]
    paths = _paths_of(side for clash in clashes for side in clash.sides)
    paths |= {clash.node: clash.path for clash in clashes}
    yield Gap()
    yield picture(MarkedTree(tree, marks, features, paths, _on_path(tree, clashes)))
    for clash in clashes:
        if opposed := wording_of(clash).opposed():
            yield Gap()
            yield Pictures([(title, MarkedStructure(each, clash.path)) for title, each in opposed])


def _unwanted_tree(tree: Tree, values: Sequence[UncheckedValue]) -> Block:
    """Return a reading that should not be, with a mark wherever a value is lost."""
    features = [value.path[0] for value in values]
    paths = _paths_of(side for value in values for side in value.sides)
    paths |= {node: value.path for value in values for node in value.nodes}
    return picture(MarkedTree(tree, diagnoses.unchecked_marks(values), features, paths))


def _paths_of(sides: Iterable[Side]) -> dict[int | None, Path]:
    return {side.node: side.path for side in sides if not side.is_demand}


def _on_path(tree: Tree, clashes: Sequence[TreeClash]) -> set[int]:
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
