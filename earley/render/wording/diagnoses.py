"""The English wording of a diagnosis, which the text format and the drawn formats share."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from earley.diagnosis.causes import MOST_CLASHES
from earley.diagnosis.data import (
    Diagnosis,
    Explanation,
    Fork,
    NamedSpan,
    Option,
    Place,
    Side,
    StartMismatch,
    Stuck,
    TreeClash,
    UncheckedValue,
    UnknownWord,
)
from earley.render.wording.phrases import listing, quoted
from earley.render.wording.typed_diagnoses import (
    is_of_types,
    main_feature,
    stripped_words,
    type_contradiction,
    wrong_kind,
)
from fstruct import AtomSet, FStruct
from fstruct.notation.writer import write_value
from fstruct.structure import graph_of_value
from fstruct.values.graph import NAME, SLASH, Path, path_text
from grammar.analysis.spelling import look_alike_note
from grammar.files.bundled import short_name

_LONGEST_VALUE = 60
_MOST_EXPECTED = 8
_MOST_PHRASES = 12
_WORDS_QUOTED = 8
_LIKELY = 2.7
"""A correction up to this cost is more likely than a wrong start category."""


def place(rule: Place) -> str:
    if rule.file == "<start>":
        return "--start"
    return f"{short_name(rule.file)}:{rule.line}" if rule.line else rule.file


def dotted(path: Sequence[str]) -> str:
    return path_text(tuple(path))


def claim(side: Side) -> str:
    """Return the value of one side of a clash as text: "AGR.NUM = sg", "+AUX" or "no gap"."""
    path, value = side.path, side.value
    text = write_value(graph_of_value(value))
    if isinstance(value, AtomSet) and text != value.spelt_out():
        text = f"{text}, that is {value.spelt_out()}"
    elif len(text) > _LONGEST_VALUE:
        text = text[:_LONGEST_VALUE] + "…"
    if path == (SLASH,):
        return (
            "no gap"
            if value is False
            else "a gap"
            if text[0] == "?"
            else f"the gap {text.removesuffix('[]')}"
        )
    if path == (SLASH, NAME):
        return f"the gap {text}"
    if isinstance(value, bool):
        return f"{'+' if value else '-'}{dotted(path)}"
    return f"{dotted(path)} = {text}"


def _side(side: Side, clash: TreeClash, tokens: Sequence[str]) -> str:
    words = words_of(NamedSpan(side.category, side.span), tokens)
    has = f"has {claim(side)} ({place(side.rule)})"
    if side.words:
        others = " ".join(tokens[at] for at in side.words if at not in range(*side.span))
        return f"{quoted(words)} {has}" + (f", as does {quoted(others)}" if others else "")
    if not side.is_demand:
        return (
            f"the {side.category} {quoted(words)} {has}"
            if words
            else f"the empty {side.category} {has}"
        )
    if side.rule != clash.rule:
        return f"the rule at {place(side.rule)} needs {claim(side)} in its {side.category}"
    if clash.node:
        return f"the rule needs {claim(side)} in its {side.category}"
    return f"the start category needs {claim(side)}"


def contradiction(clash: TreeClash, tokens: Sequence[str]) -> str:
    if is_of_types(clash):
        return type_contradiction(clash, tokens)
    if clash.is_cycle:
        return f"{clash.found} cannot be {clash.wanted}: a value would have to contain itself."
    first, second = sorted(clash.sides, key=lambda side: not side.words)
    text = f"{_side(first, clash, tokens)}, but {_side(second, clash, tokens)}."
    return text[0].upper() + text[1:]


def in_plain_words(explanation: Explanation, tokens: Sequence[str]) -> str:
    """Return the first clash as one sentence without values and rules."""
    clash = explanation.clashes[0]
    feature = _feature(clash, clash.path)
    sides = sorted((side for side in clash.sides if side.words), key=lambda side: side.span)
    words = [quoted(words_of(NamedSpan(side.category, side.span), tokens)) for side in sides]
    if is_of_types(clash) and not clash.path:
        return wrong_kind(clash, tokens)
    if SLASH in clash.path:
        return "A gap does not fit: some phrase is missing, or there is one too many."
    if not (words and clash.path) or clash.is_cycle:
        return "The words fit the rules, but their features do not."
    if len({side.span for side in sides}) == 1:
        return f"{words[0]} does not fit here, because of its feature {feature}."
    if sides[0].path[-1:] != sides[1].path[-1:]:
        return f"{words[0]} and {words[1]} do not fit together."
    return f"{words[0]} and {words[1]} do not agree in {_feature(clash, sides[0].path)}."


def _feature(clash: TreeClash, path: Path) -> str:
    return main_feature(path) if is_of_types(clash) else dotted(path[-1:])


def meeting(clashes: Sequence[TreeClash]) -> str:
    """Return the words that introduce the text of the rule in which all of `clashes` occur."""
    first = clashes[0]
    if is_of_types(first):
        return (
            "That rule is"
            if any(side.is_demand for side in first.sides) and first.sides[0].node is not None
            else "They meet in"
        )
    if not first.node:
        return "The start category is set by"
    if first.is_cycle or any(s.is_demand and s.rule == c.rule for c in clashes for s in c.sides):
        return "That rule is"
    variables = list(dict.fromkeys(clash.variable for clash in clashes if clash.variable))
    return f"They meet in {listing(variables)} of" if variables else "They meet in"


def by_rule(explanation: Explanation) -> Iterator[tuple[Place, list[TreeClash]]]:
    """Group consecutive clashes that occur in the same rule, and yield each rule and group."""
    return ((rule, list(group)) for rule, group in groupby(explanation.clashes, lambda c: c.rule))


def clash_marks(clashes: Iterable[TreeClash]) -> dict[int, str]:
    """For each node at which something clashes, what to write beside it."""
    marks: dict[int, str] = {}
    for clash in clashes:
        mark = "✗ cycle" if clash.is_cycle else f"✗ {dotted(clash.path)}"
        mark = f"✗ {main_feature(clash.path)}".rstrip() if is_of_types(clash) else mark
        marks[clash.node] = f"{marks.get(clash.node, '')} {mark}".lstrip()
    return marks


def opposed(clash: TreeClash) -> list[tuple[str, FStruct]]:
    """Return the wanted and the found category of `clash`, each with its caption."""
    if is_of_types(clash):
        return []  # whole signs are too large, and the text names the path and both types
    needs = "The rule needs" if clash.node else "The start category is"
    return [(needs, clash.wanted), ("The sentence has", clash.found)]


def advice(explanation: Explanation, tokens: Sequence[str]) -> Iterator[str]:
    if changes := [
        f"{listing(map(quoted, words), 'or')} for {quoted(tokens[position])}"
        for position, words in explanation.replacements[:2]
    ]:
        yield f"It would parse with {', or with '.join(changes)}."


def unknown_word(unknown: UnknownWord) -> str:
    text = f"The grammar does not have the word {quoted(unknown.word)}."
    if unknown.suggestions:
        note = look_alike_note(unknown.word, unknown.suggestions[0])
        question = f"Did you mean {listing(map(quoted, unknown.suggestions), 'or')}?"
        return f"{text} {question}" + f" {note}." * bool(note)
    return text


def words_of(phrase: NamedSpan, tokens: Sequence[str]) -> str:
    words = tokens[slice(*phrase.span)]
    if len(words) > _WORDS_QUOTED:
        words = [*words[:3], "…", *words[-3:]]
    return " ".join(words)


def bracketed(phrases: Sequence[NamedSpan], tokens: Sequence[str]) -> str:
    shown = (f"[{p.category} {words_of(p, tokens) or 'ε'}]" for p in phrases[:_MOST_PHRASES])
    return " ".join(shown) + " …" * (len(phrases) > _MOST_PHRASES)


def dead_end(stuck: Stuck, tokens: Sequence[str]) -> Iterator[str]:
    options = [
        f"{name} (such as {quoted(word)})" if word else name
        for name, word in stuck.expected.items()
    ]
    if len(options) > _MOST_EXPECTED:
        options = [
            *list(stuck.expected)[:_MOST_EXPECTED],
            f"{len(options) - _MOST_EXPECTED} others",
        ]
    options += ["the end of the sentence"] * (stuck.could_end and stuck.position < len(tokens))
    if stuck.position == len(tokens):
        yield "The sentence ends too soon." if tokens else "The sentence is empty."
        where = "Next"
    elif stuck.position:
        word, before = (quoted(tokens[stuck.position - back]) for back in (0, 1))
        yield f"No rule lets {word} follow {before} here."
        where = "In its place"
    else:
        yield f"No sentence can begin with {quoted(tokens[0])}."
        where = "In its place"
    if options:
        yield f"{where} the grammar expects {listing(options, 'or')}."
    if stuck.phrases:
        yield f"The largest phrases are {bracketed(stuck.phrases, tokens)}."


def start_mismatch(mismatch: StartMismatch) -> Iterator[str]:
    category, where, is_implicit = mismatch.category, place(mismatch.rule), mismatch.is_implicit
    origin = f"taken from the first rule ({where})" if is_implicit else f"set by {where}"
    yield (
        f"The whole sentence has the category {category}, "
        f"but the start category is {mismatch.start}, {origin}."
    )
    if is_implicit:
        yield f"If every {category} should count as a sentence, add the line: %start {category}"
    else:
        yield f"To parse it as such, add the option: --start {category}"


def option(way: Option, tokens: Sequence[str]) -> str:
    parts = f": {bracketed(way.daughters, tokens)}" if way.daughters else ""
    return f"reading {way.reading}{parts}"


def fork_heading(fork: Fork, tokens: Sequence[str]) -> str:
    return (
        f"The readings part at the {fork.phrase.category} {quoted(words_of(fork.phrase, tokens))}:"
    )


def _shown_dead_end(diagnosis: Diagnosis) -> Stuck | None:
    """Return the dead end to report, or None.

    It is not reported if the cause is a start category that was just taken from the first rule.
    Nor is a sentence said to end too soon, if the best correction changes something else.
    """
    mismatch, stuck = diagnosis.start_mismatch, diagnosis.stuck
    if stuck and diagnosis.corrections and stuck.position == len(diagnosis.tokens):
        return stuck if diagnosis.corrections[0].changes[-1].span[0] == stuck.position else None
    return None if mismatch and mismatch.is_implicit else stuck


def troubled_positions(diagnosis: Diagnosis) -> list[int]:
    """Return the positions of the unknown words and of the dead end that `notes` reports.

    The last one may be the end of the sentence.
    """
    stuck = _shown_dead_end(diagnosis)
    return [word.position for word in diagnosis.unknown_words] + ([stuck.position] if stuck else [])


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
    yield from map(unknown_word, {word.word: word for word in diagnosis.unknown_words}.values())
    yield from stripped_words(diagnosis.stripped_words, diagnosis.tokens)
    if stuck := _shown_dead_end(diagnosis):
        yield from dead_end(stuck, diagnosis.tokens)
    if diagnosis.start_mismatch:
        yield from start_mismatch(diagnosis.start_mismatch)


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
    return bool(mismatch and (mismatch.is_implicit or diagnosis.corrections[0].cost > _LIKELY))


def unchecked_value(value: UncheckedValue, tokens: Sequence[str]) -> list[str]:
    """Return the sentences that say which value gets through, and what leads up to its rules."""
    feature, names = dotted(value.path), listing(dict.fromkeys(value.categories))
    first, *others = (_holder(side, tokens) for side in value.sides)
    first = first[0].upper() + first[1:]
    rules = "these rules do" if value.rules[1:] else "this rule does"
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
        return f"{quoted(words_of(NamedSpan(side.category, side.span), tokens))} has {has}"
    return (
        f"a rule asks its {side.category} for {has}"
        if side.is_demand
        else f"the {side.category} has {has}"
    )


def unchecked_marks(values: Iterable[UncheckedValue]) -> dict[int, str]:
    """Return what to write beside each node of the tree at which a value is lost."""
    words = {"stops": "stops here", "unshared": "is not shared", "untested": "is not tested"}
    marks: dict[int, list[str]] = {}
    for value in values:
        for node in value.nodes:
            marks.setdefault(node, []).append(
                f"✗ {dotted(value.path)} {words.get(value.kind, 'is open')}"
            )
    return {node: " ".join(dict.fromkeys(texts)) for node, texts in marks.items()}
