"""A diagnosis in words: its notes, its unchecked values, its corrections and its clashes.

For a clash, `wording_of` chooses between the words for feature grammars and for typed grammars.
"""

from collections.abc import Iterator, Sequence

from earley.diagnosis import data
from earley.diagnosis.causes import MOST_CLASHES
from earley.parsing.trees import Tree
from earley.render.wording.phrases import listing, place, quoted, words_of
from fstruct import AtomSet, FStruct
from fstruct.notation.writer import type_at, write_value
from fstruct.structure import graph_of, graph_of_value
from fstruct.values.graph import NAME, SLASH, Path, path_text
from fstruct.values.types import CONS, FIRST, MEMBERS, NULL, REST
from grammar.analysis.spelling import look_alike_note
from grammar.files.locating import short_name

_MAX_EXPECTED = 8  # if more categories are expected, they are listed without examples
_MAX_PHRASES = 12  # in one line of brackets
_LIKELY_COST = 2.7  # a correction up to this cost is more likely than a wrong start category
_FEW_WORDS = 3  # if more words would do, their category is named instead
_LONGEST_VALUE = 60  # characters; a longer value is cut short


def _unknown_word(unknown: data.UnknownWord) -> str:
    text = f"The grammar does not have the word {quoted(unknown.word)}."
    if unknown.suggestions:
        text += f" Did you mean {listing(map(quoted, unknown.suggestions), 'or')}?"
        if note := look_alike_note(unknown.word, unknown.suggestions[0]):
            text += f" {note}."
    return text


def _stripped_word(stripped: data.StrippedWord, tokens: Sequence[str]) -> str:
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


def bracketed(phrases: Sequence[data.NamedSpan], tokens: Sequence[str]) -> str:
    texts = [f"[{name} {words_of(span, tokens) or 'ε'}]" for name, span in phrases[:_MAX_PHRASES]]
    if len(phrases) > _MAX_PHRASES:
        texts.append("…")
    return " ".join(texts)


def _dead_end(stuck: data.Stuck, tokens: Sequence[str]) -> Iterator[str]:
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
        yield f"The largest phrases are {bracketed(stuck.phrases, tokens)}."


def _start_mismatch(mismatch: data.StartMismatch) -> Iterator[str]:
    category = mismatch.category
    where = place(mismatch.rule)
    origin = f"taken from the first rule ({where})" if mismatch.is_implicit else f"set by {where}"
    start = f"the start category is {mismatch.start}, {origin}"
    yield f"The whole sentence has the category {category}, but {start}."
    if mismatch.is_implicit:
        yield f"If every {category} should count as a sentence, add the line: %start {category}"
    else:
        yield f"To parse it as such, add the option: --start {category}"


def shown_dead_end(diagnosis: data.Diagnosis) -> data.Stuck | None:
    """Return the dead end to report, or None.

    It is not reported if the cause is a start category that was just taken from the first rule.
    Nor is a sentence said to end too soon, if the best correction changes something else.
    """
    mismatch, stuck = diagnosis.start_mismatch, diagnosis.stuck
    if stuck and diagnosis.corrections and stuck.position == len(diagnosis.tokens):
        return stuck if diagnosis.corrections[0].changes[-1].span[0] == stuck.position else None
    return None if mismatch and mismatch.is_implicit else stuck


def notes(diagnosis: data.Diagnosis) -> Iterator[str]:
    """Yield the sentences for all parts of `diagnosis` except its explanations and forks."""
    if diagnosis.unwanted_tree and diagnosis.unwanted_tree.rule_name:
        yield "These rules and entries let it through. One of them needs a further constraint."
    elif diagnosis.unwanted_tree and not diagnosis.unchecked_values:
        yield f"No value is lost in this tree. {_how_to_rule_out(diagnosis.unwanted_tree)}"
    if diagnosis.accepted and diagnosis.explanations:
        yield "The nearest further analysis has a clash:"
    fewest = min((len(each.clashes) for each in diagnosis.explanations), default=0)
    if not diagnosis.corrections and (diagnosis.fits_backbone or fewest > MOST_CLASHES):
        yield "The words fit the rules, but their features do not."
    if diagnosis.gave_up and not diagnosis.corrections:
        yield f"No analysis was found: {diagnosis.gave_up}."
    yield from map(_unknown_word, {word.word: word for word in diagnosis.unknown_words}.values())
    yield from (_stripped_word(each, diagnosis.tokens) for each in diagnosis.stripped_words)
    if stuck := shown_dead_end(diagnosis):
        yield from _dead_end(stuck, diagnosis.tokens)
    if diagnosis.start_mismatch:
        yield from _start_mismatch(diagnosis.start_mismatch)


def _how_to_rule_out(tree: Tree) -> str:
    if all(node.rule.is_plain for node in tree.subtrees()):
        return "To rule it out, change a rule, or add a feature."
    only_if = "only if the entries do not tell the right words from the wrong ones"
    return f"To rule it out, change a value or a rule. A new feature helps {only_if}."


def what_is_left_out(diagnosis: data.Diagnosis) -> Iterator[str]:
    """Yield what `why --all` would add."""
    if diagnosis.is_in_full:
        return
    fewest = min((len(each.clashes) for each in diagnosis.explanations), default=0)
    if fewest > MOST_CLASHES:
        yield f"As it stands, its nearest analysis has {fewest} clashes; why --all shows it."
    if diagnosis.gave_up and diagnosis.corrections and fewest != 1:
        yield "The search for clashes was cut short; why --all gives it more time."


def leads_with_notes(diagnosis: data.Diagnosis) -> bool:
    """Return whether the `notes` come before the explanations and corrections."""
    if diagnosis.accepted or not diagnosis.corrections or diagnosis.stripped_words:
        return True
    mismatch = diagnosis.start_mismatch
    return bool(mismatch and (mismatch.is_implicit or diagnosis.corrections[0].cost > _LIKELY_COST))


def unchecked_value(value: data.UncheckedValue, tokens: Sequence[str]) -> Iterator[str]:
    """Yield the sentences that say which value gets through, and what leads up to its rules."""
    feature = path_text(value.path)
    names = listing(dict.fromkeys(value.categories))
    first, *others = (_holder(side, tokens) for side in value.sides)
    first = first[0].upper() + first[1:]
    rules = "these rules do" if len(value.rules) > 1 else "this rule does"
    if value.kind == "stops":
        yield f"{first}, and {others[0]}, but they never meet."
        yield f"{feature} stops at {names}: {rules} not pass it on:"
    elif value.kind == "unshared":
        yield f"{first}, and {others[0]}, but nothing compares them."
        is_one_name = len(set(value.categories)) == 1
        daughters = f"its two daughters {names}" if is_one_name else names
        yield f"This rule does not make {daughters} share {feature}:"
    elif value.kind == "untested":
        yield f"{first}, but nothing tests it."
        yield f"This rule takes {names} with any {feature}:"
    elif value.kind == "unread":
        source = value.sides[0]
        is_set = f"{path_text(source.path)} is set in entries of {source.category}"
        yield f"{first}. {is_set}, but no rule reads it."
        yield f"This rule takes {names} with any {feature}:"
    else:
        yield f"{first}, and nothing speaks against it."
        yield f"This line leaves {feature} open for {names}:"


def _holder(side: data.Side, tokens: Sequence[str]) -> str:
    has = f"{_claim(side)} ({place(side.rule)})"
    if side.words:
        return f"{quoted(words_of(side.span, tokens))} has {has}"
    if side.is_demand:
        return f"a rule asks its {side.category} for {has}"
    return f"the {side.category} has {has}"


def what_to_change(change: data.WordChange, tokens: Sequence[str]) -> str:
    start, _ = change.span
    old = quoted(words_of(change.span, tokens))
    if change.kind == "delete":
        return f"{old} is one word too many." if old != '","' else "This comma is one too many."
    if change.kind == "move":
        if change.target < start:
            return f"{old} belongs before {quoted(tokens[change.target])}."
        return f"{old} belongs after {quoted(tokens[change.target - 1])}."
    is_few = len(change.words) <= _FEW_WORDS or not change.category
    few = listing(map(quoted, change.words[:_FEW_WORDS]), "or") if is_few else ""
    some = f"of the category {change.category}, such as {quoted(change.words[0])}"
    if change.kind == "replace":
        return f"{old} should be {few}." if few else f"{old} does not fit here. Try a word {some}."
    where = f"after {quoted(tokens[start - 1])}" if start else "at the beginning"
    if change.words == (",",):
        return f"A comma is missing {where}."
    if not change.category:
        return f"{few} is missing {where}."
    if few:
        return f"{few} is missing {where} (category {change.category})."
    return f"A word is missing {where}: one {some}."


def wording_of(clash: data.TreeClash) -> "ClashWording":
    return _TypeClashWording(clash) if clash.is_typed else ClashWording(clash)


def _claim(side: data.Side) -> str:
    """Return the value of one side of a clash as text: "AGR.NUM = sg", "+AUX" or "no gap"."""
    path, value = side.path, side.value
    text = write_value(graph_of_value(value))
    if isinstance(value, AtomSet) and text != value.spelt_out():
        text = f"{text}, that is {value.spelt_out()}"
    elif len(text) > _LONGEST_VALUE:
        text = text[:_LONGEST_VALUE] + "…"
    if path == (SLASH,) and value is False:
        return "no gap"
    if path == (SLASH,):
        return "a gap" if text.startswith("?") else f"the gap {text.removesuffix('[]')}"
    if path == (SLASH, NAME):
        return f"the gap {text}"
    if isinstance(value, bool):
        return f"{'+' if value else '-'}{path_text(path)}"
    return f"{path_text(path)} = {text}"


class ClashWording:
    """The sentences about one clash of two values."""

    def __init__(self, clash: data.TreeClash) -> None:
        self.clash = clash

    def in_plain_words(self, tokens: Sequence[str]) -> str:
        """Return the clash as one sentence without values and rules."""
        clash = self.clash
        sides = sorted((side for side in clash.sides if side.words), key=lambda side: side.span)
        if SLASH in clash.path:
            return "A gap does not fit: some phrase is missing, or there is one too many."
        if not sides or not clash.path or clash.is_cycle:
            return "The words fit the rules, but their features do not."
        left, right = sides[0], sides[-1]
        words = quoted(words_of(left.span, tokens))
        if left.span == right.span:
            return f"{words} does not fit here, because of its feature {self._feature(clash.path)}."
        both = f"{words} and {quoted(words_of(right.span, tokens))}"
        if left.path[-1:] != right.path[-1:]:
            return f"{both} do not fit together."
        return f"{both} do not agree in {self._feature(left.path)}."

    def contradiction(self, tokens: Sequence[str]) -> str:
        """Return the two values, and where each of them comes from."""
        clash = self.clash
        if clash.is_cycle:
            return f"{clash.found} cannot be {clash.wanted}: a value would have to contain itself."
        first, second = self.named_sides()
        text = f"{self._side(first, tokens)}, but {self._side(second, tokens)}."
        return text[0].upper() + text[1:]

    def named_sides(self) -> list[data.Side]:
        """Return the sides that `contradiction` names, in its order: words come before rules."""
        if self.clash.is_cycle:
            return []
        return sorted(self.clash.sides, key=lambda side: not side.words)

    def meeting(self, clashes: Sequence[data.TreeClash]) -> str:
        """Return the words that lead up to the rule. It has all of `clashes`, this one first."""
        if not self.clash.node:
            return "The start category is set by"
        demands = [side.rule for clash in clashes for side in clash.sides if side.is_demand]
        if self.clash.is_cycle or self.clash.rule in demands:
            return "That rule is"
        variables = dict.fromkeys(clash.variable for clash in clashes if clash.variable)
        return f"They meet in {listing(variables)} of" if variables else "They meet in"

    def mark(self) -> str:
        """Return what to write beside the node at which the clash occurs."""
        return "✗ cycle" if self.clash.is_cycle else f"✗ {path_text(self.clash.path)}"

    def opposed(self) -> list[tuple[str, FStruct]]:
        """Return the wanted and the found category, each with its caption."""
        needs = "The rule needs" if self.clash.node else "The start category is"
        return [(needs, self.clash.wanted), ("The sentence has", self.clash.found)]

    def _feature(self, path: Path) -> str:
        return path_text(path[-1:])

    def _side(self, side: data.Side, tokens: Sequence[str]) -> str:
        words = words_of(side.span, tokens)
        has = f"has {_claim(side)} ({place(side.rule)})"
        if side.words:
            return f"{quoted(words)} {has}{_other_words(side, tokens)}"
        if not side.is_demand and words:
            return f"the {side.category} {quoted(words)} {has}"
        if not side.is_demand:
            return f"the empty {side.category} {has}"
        if side.rule != self.clash.rule:
            return f"the rule at {place(side.rule)} needs {_claim(side)} in its {side.category}"
        if self.clash.node:
            return f"the rule needs {_claim(side)} in its {side.category}"
        return f"the start category needs {_claim(side)}"


class _TypeClashWording(ClashWording):
    """The sentences about one clash of two types. Rules have names here, and paths are long."""

    def in_plain_words(self, tokens: Sequence[str]) -> str:
        if self.clash.path:
            return super().in_plain_words(tokens)
        wanted, found = self.clash.sides
        words = quoted(" ".join(tokens[slice(*found.span)]))
        if wanted.node is None:
            return f"{words} has the wrong type to be a whole sentence."
        return f"{words} has the wrong type to go through the rule {wanted.applied}."

    def contradiction(self, tokens: Sequence[str]) -> str:
        first, second = self.named_sides()
        where = f"At {'.'.join(self.clash.path)}" if self.clash.path else "As a whole"
        return f"{where}, {self._side(first, tokens)}, but {self._side(second, tokens)}."

    def named_sides(self) -> list[data.Side]:
        return sorted(self.clash.sides, key=lambda side: (not side.words, side.span))

    def meeting(self, clashes: Sequence[data.TreeClash]) -> str:
        wanted, found = self.clash.sides
        if (wanted.is_demand or found.is_demand) and wanted.node is not None:
            return "That rule is"
        return "They meet in"

    def mark(self) -> str:
        return f"✗ {self._feature(self.clash.path)}".rstrip()

    def opposed(self) -> list[tuple[str, FStruct]]:
        return []  # whole signs are too large, and the text names the path and both types

    def _feature(self, path: Path) -> str:
        """Return the last feature of `path` that is not just a step into a list."""
        return next((each for each in reversed(path) if each not in (FIRST, REST, MEMBERS)), "")

    def _side(self, side: data.Side, tokens: Sequence[str]) -> str:
        where = f"{short_name(side.rule.file).rpartition('/')[2]}:{side.rule.line}"
        if side.words or side.definition != side.applied:
            where = f"from {side.definition}, {where}"
        value = f"{_type_text(side)} ({where})"
        words = quoted(" ".join(tokens[slice(*side.span)]))
        if side.node is None:
            return f"the root needs {value if side.rule.line else _type_text(side)}"
        if side.is_demand:
            return f"the rule {side.applied} needs {value}"
        if not side.words:
            return f"the rule {side.applied} gives {words} {value}"
        return f"{words} has {value}{_other_words(side, tokens)}"


def _other_words(side: data.Side, tokens: Sequence[str]) -> str:
    others = " ".join(tokens[at] for at in side.words if at not in range(*side.span))
    return f", as does {quoted(others)}" if others else ""


def _type_text(side: data.Side) -> str:
    if not isinstance(side.value, FStruct):
        return f"the string {quoted(str(side.value))}"
    type_ = type_at(graph_of(side.value), 0)
    if side.path[-1:] == (REST,):
        meanings = {NULL: "the end of the list", CONS: "one more member"}
    else:
        meanings = {NULL: "an empty list", CONS: "a list with a member"}
    for name, meaning in meanings.items():
        general = type_.hierarchy.named(name)
        if general and general.subsumes(type_):
            return f"{type_}, {meaning}"
    return type_.name
