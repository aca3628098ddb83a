"""A clash in words. `wording_of` chooses between feature grammars and typed grammars."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from earley.diagnosis.data import Explanation, Place, Side, TreeClash
from earley.render.wording.phrases import listing, place, quoted, words_of
from fstruct import AtomSet, FStruct
from fstruct.notation.writer import type_at, write_value
from fstruct.structure import graph_of, graph_of_value
from fstruct.values.graph import NAME, SLASH, Path, path_text
from fstruct.values.types import CONS, FIRST, MEMBERS, NULL, REST
from grammar.files.bundled import short_name

_LONGEST_VALUE = 60  # characters; a longer value is cut short


def wording_of(clash: TreeClash) -> "ClashWording":
    return TypeClashWording(clash) if clash.is_typed else ClashWording(clash)


def by_rule(explanation: Explanation) -> Iterator[tuple[Place, list[TreeClash]]]:
    """Group consecutive clashes that occur in the same rule, and yield each rule and group."""
    return ((rule, list(group)) for rule, group in groupby(explanation.clashes, lambda c: c.rule))


def claim(side: Side) -> str:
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

    def __init__(self, clash: TreeClash) -> None:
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

    def named_sides(self) -> list[Side]:
        """Return the sides that `contradiction` names, in its order: words come before rules."""
        if self.clash.is_cycle:
            return []
        return sorted(self.clash.sides, key=lambda side: not side.words)

    def meeting(self, clashes: Sequence[TreeClash]) -> str:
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

    def _side(self, side: Side, tokens: Sequence[str]) -> str:
        words = words_of(side.span, tokens)
        has = f"has {claim(side)} ({place(side.rule)})"
        if side.words:
            return f"{quoted(words)} {has}{_other_words(side, tokens)}"
        if not side.is_demand and words:
            return f"the {side.category} {quoted(words)} {has}"
        if not side.is_demand:
            return f"the empty {side.category} {has}"
        if side.rule != self.clash.rule:
            return f"the rule at {place(side.rule)} needs {claim(side)} in its {side.category}"
        if self.clash.node:
            return f"the rule needs {claim(side)} in its {side.category}"
        return f"the start category needs {claim(side)}"


class TypeClashWording(ClashWording):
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

    def named_sides(self) -> list[Side]:
        return sorted(self.clash.sides, key=lambda side: (not side.words, side.span))

    def meeting(self, clashes: Sequence[TreeClash]) -> str:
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

    def _side(self, side: Side, tokens: Sequence[str]) -> str:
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


def _other_words(side: Side, tokens: Sequence[str]) -> str:
    others = " ".join(tokens[at] for at in side.words if at not in range(*side.span))
    return f", as does {quoted(others)}" if others else ""


def _type_text(side: Side) -> str:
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
