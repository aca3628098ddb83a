"""A diagnosis in words. Its `clashes` and its `corrections` have modules of their own."""

from collections.abc import Iterable, Iterator, Sequence

from earley.diagnosis.causes import MOST_CLASHES
from earley.diagnosis.data import (
    Diagnosis,
    Explanation,
    Fork,
    NamedSpan,
    Option,
    Side,
    StartMismatch,
    StrippedWord,
    Stuck,
    UncheckedValue,
    UnknownWord,
)
from earley.render.wording.clashes import claim
from earley.render.wording.phrases import listing, place, quoted, words_of
from fstruct.values.graph import path_text
from grammar.analysis.spelling import look_alike_note

_MAX_EXPECTED = 8  # if more categories are expected, they are listed without examples
_MAX_PHRASES = 12  # in one line of brackets
_LIKELY_COST = 2.7  # a correction up to this cost is more likely than a wrong start category
_MARKS = {
    "stops": "stops here",
    "unshared": "is not shared",
    "untested": "is not tested",
    "left-open": "is open",
}


def advice(explanation: Explanation, tokens: Sequence[str]) -> str:
    changes = [
        f"{listing(map(quoted, words), 'or')} for {quoted(tokens[position])}"
        for position, words in explanation.replacements[:2]
    ]
    return f"It would parse with {', or with '.join(changes)}."


def _unknown_word(unknown: UnknownWord) -> str:
    text = f"The grammar does not have the word {quoted(unknown.word)}."
    if unknown.suggestions:
        text += f" Did you mean {listing(map(quoted, unknown.suggestions), 'or')}?"
        if note := look_alike_note(unknown.word, unknown.suggestions[0]):
            text += f" {note}."
    return text


def _stripped_word(stripped: StrippedWord, tokens: Sequence[str]) -> str:
    """Return why one way to take the affixes off a token leads to no word."""
    word = quoted(tokens[stripped.position])
    stem = quoted(stripped.stem.replace("\n", " "))
    if stripped.faulty_entry:
        where = place(stripped.faulty_entry)
        return f"The entry for {stem} ({where}) has a mistake, which earley check shows."
    if not stripped.rules:
        return f"No affix can be stripped from {word}, and no entry has it as its stem."
    rules = listing(stripped.rules)
    if not stripped.has_entry:
        return f"Stripping {rules} from {word} leaves {stem}, which is no known stem."
    these = "that rule does not" if len(stripped.rules) == 1 else "these rules do not all"
    return f"{word} could be the stem {stem} with {rules}, but {these} apply to it."


def _bracketed(phrases: Sequence[NamedSpan], tokens: Sequence[str]) -> str:
    texts = [f"[{name} {words_of(span, tokens) or 'ε'}]" for name, span in phrases[:_MAX_PHRASES]]
    if len(phrases) > _MAX_PHRASES:
        texts.append("…")
    return " ".join(texts)


def _dead_end(stuck: Stuck, tokens: Sequence[str]) -> Iterator[str]:
    options = [
        f"{name} (such as {quoted(word)})" if word else name
        for name, word in stuck.expected.items()
    ]
    if len(options) > _MAX_EXPECTED:
        others = f"{len(options) - _MAX_EXPECTED} others"
        options = [*list(stuck.expected)[:_MAX_EXPECTED], others]
    if stuck.could_end and stuck.position < len(tokens):
        options.append("the end of the sentence")
    if stuck.position == len(tokens):
        yield "The sentence ends too soon." if tokens else "The sentence is empty."
        where = "Next"
    elif stuck.position:
        word, before = tokens[stuck.position], tokens[stuck.position - 1]
        yield f"No rule lets {quoted(word)} follow {quoted(before)} here."
        where = "In its place"
    else:
        yield f"No sentence can begin with {quoted(tokens[0])}."
        where = "In its place"
    if options:
        yield f"{where} the grammar expects {listing(options, 'or')}."
    if stuck.phrases:
        yield f"The largest phrases are {_bracketed(stuck.phrases, tokens)}."


def _start_mismatch(mismatch: StartMismatch) -> Iterator[str]:
    category = mismatch.category
    where = place(mismatch.rule)
    origin = f"taken from the first rule ({where})" if mismatch.is_implicit else f"set by {where}"
    yield (
        f"The whole sentence has the category {category}, "
        f"but the start category is {mismatch.start}, {origin}."
    )
    if mismatch.is_implicit:
        yield f"If every {category} should count as a sentence, add the line: %start {category}"
    else:
        yield f"To parse it as such, add the option: --start {category}"


def option_text(option: Option, tokens: Sequence[str]) -> str:
    parts = f": {_bracketed(option.daughters, tokens)}" if option.daughters else ""
    return f"reading {option.reading}{parts}"


def fork_heading(fork: Fork, tokens: Sequence[str]) -> str:
    words = quoted(words_of(fork.phrase.span, tokens))
    return f"The readings part at the {fork.phrase.category} {words}:"


def _shown_dead_end(diagnosis: Diagnosis) -> Stuck | None:
    """Return the dead end to report, or None.

    It is not reported if the cause is a start category that was just taken from the first rule.
    Nor is a sentence said to end too soon, if the best correction changes something else.
    """
    mismatch, stuck = diagnosis.start_mismatch, diagnosis.stuck
    if stuck and diagnosis.corrections and stuck.position == len(diagnosis.tokens):
        return stuck if diagnosis.corrections[0].changes[-1].span[0] == stuck.position else None
    return None if mismatch and mismatch.is_implicit else stuck


def troubled_positions(diagnosis: Diagnosis) -> set[int]:
    """Return the positions of the unknown words and of the dead end that `notes` reports.

    One of them may be the end of the sentence.
    """
    positions = {word.position for word in diagnosis.unknown_words}
    if stuck := _shown_dead_end(diagnosis):
        positions.add(stuck.position)
    return positions


def notes(diagnosis: Diagnosis) -> Iterator[str]:
    """Yield the sentences for all parts of `diagnosis` except its explanations and forks."""
    if diagnosis.unwanted_tree and diagnosis.unwanted_tree.rule_name:
        yield "These rules and entries let it through. One of them needs a further constraint."
    elif diagnosis.unwanted_tree and not diagnosis.unchecked_values:
        yield (
            "No value is lost in this tree. "
            "To rule it out, change a value or a rule, or add a feature."
        )
    if diagnosis.accepted and diagnosis.explanations:
        yield "The nearest further analysis has a clash:"
    fewest = min((len(each.clashes) for each in diagnosis.explanations), default=0)
    if not diagnosis.corrections and (diagnosis.fits_backbone or fewest > MOST_CLASHES):
        yield "The words fit the rules, but their features do not."
    if diagnosis.gave_up and not diagnosis.corrections:
        yield f"No analysis was found: {diagnosis.gave_up}."
    yield from map(_unknown_word, {word.word: word for word in diagnosis.unknown_words}.values())
    yield from (_stripped_word(each, diagnosis.tokens) for each in diagnosis.stripped_words)
    if stuck := _shown_dead_end(diagnosis):
        yield from _dead_end(stuck, diagnosis.tokens)
    if diagnosis.start_mismatch:
        yield from _start_mismatch(diagnosis.start_mismatch)


def what_is_left_out(diagnosis: Diagnosis) -> Iterator[str]:
    """Yield what `why --all` would add."""
    if diagnosis.is_in_full:
        return
    fewest = min((len(each.clashes) for each in diagnosis.explanations), default=0)
    if fewest > MOST_CLASHES:
        yield f"As it stands, its nearest analysis has {fewest} clashes; why --all shows it."
    if diagnosis.gave_up and diagnosis.corrections and fewest != 1:
        yield "The search for clashes was cut short; why --all gives it more time."


def leads_with_notes(diagnosis: Diagnosis) -> bool:
    """Return whether the `notes` come before the explanations and corrections."""
    if diagnosis.accepted or not diagnosis.corrections or diagnosis.stripped_words:
        return True
    mismatch = diagnosis.start_mismatch
    return bool(mismatch and (mismatch.is_implicit or diagnosis.corrections[0].cost > _LIKELY_COST))


def unchecked_value(value: UncheckedValue, tokens: Sequence[str]) -> list[str]:
    """Return the sentences that say which value gets through, and what leads up to its rules."""
    feature = path_text(value.path)
    names = listing(dict.fromkeys(value.categories))
    first, *others = (_holder(side, tokens) for side in value.sides)
    first = first[0].upper() + first[1:]
    rules = "these rules do" if len(value.rules) > 1 else "this rule does"
    if value.kind == "stops":
        return [
            f"{first}, and {others[0]}, but they never meet.",
            f"{feature} stops at {names}: {rules} not pass it on:",
        ]
    if value.kind == "unshared":
        return [
            f"{first}, and {others[0]}, but nothing compares them.",
            f"This rule does not make {listing(value.categories)} share {feature}:",
        ]
    if value.kind == "untested":
        return [f"{first}, but nothing tests it.", f"This rule takes {names} with any {feature}:"]
    return [f"{first}, and nothing speaks against it.", f"This entry leaves {feature} open:"]


def _holder(side: Side, tokens: Sequence[str]) -> str:
    has = f"{claim(side)} ({place(side.rule)})"
    if side.words:
        return f"{quoted(words_of(side.span, tokens))} has {has}"
    if side.is_demand:
        return f"a rule asks its {side.category} for {has}"
    return f"the {side.category} has {has}"


def unchecked_marks(values: Iterable[UncheckedValue]) -> dict[int, str]:
    """Return what to write beside each node of the tree at which a value is lost."""
    marks: dict[int, list[str]] = {}
    for value in values:
        for node in value.nodes:
            marks.setdefault(node, []).append(f"✗ {path_text(value.path)} {_MARKS[value.kind]}")
    return {node: " ".join(dict.fromkeys(texts)) for node, texts in marks.items()}
