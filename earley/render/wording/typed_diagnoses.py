"""The English wording of what only a typed grammar's diagnosis has: types, stems and affixes."""

from collections.abc import Iterator, Sequence

from earley.diagnosis.data import Side, StrippedWord, TreeClash
from earley.render.wording.phrases import listing, quoted
from fstruct import FStruct
from fstruct.notation.typed_writer import type_at
from fstruct.structure import graph_of
from fstruct.values.graph import Path
from fstruct.values.types import CONS, FIRST, MEMBERS, NULL, REST
from grammar.files.bundled import short_name


def is_of_types(clash: TreeClash) -> bool:
    return bool(clash.sides[0].definition)


def main_feature(path: Path) -> str:
    """Return the last feature of `path` that is not just a step into a list."""
    return next((each for each in reversed(path) if each not in (FIRST, REST, MEMBERS)), "")


def wrong_kind(clash: TreeClash, tokens: Sequence[str]) -> str:
    """Return the plain sentence for a daughter whose own type clashes."""
    wanted, found = clash.sides
    taker = (
        "be a whole sentence" if wanted.node is None else f"go through the rule {wanted.applied}"
    )
    return f"{quoted(' '.join(tokens[slice(*found.span)]))} has the wrong type to {taker}."


def type_contradiction(clash: TreeClash, tokens: Sequence[str]) -> str:
    first, second = sorted(clash.sides, key=lambda side: (not side.words, side.span))
    where = f"At {'.'.join(clash.path)}" if clash.path else "As a whole"
    return f"{where}, {_side(first, clash, tokens)}, but {_side(second, clash, tokens)}."


def _side(side: Side, clash: TreeClash, tokens: Sequence[str]) -> str:
    place = f"{short_name(side.rule.file).rpartition('/')[2]}:{side.rule.line}"
    is_named = side.definition == side.applied and not side.words
    origin = f"{_type_text(side)} ({f'from {side.definition}, ' * (not is_named)}{place})"
    words = quoted(" ".join(tokens[slice(*side.span)]))
    if side.node is None:
        return "the root needs " + (origin if side.rule.line else _type_text(side))
    if side.is_demand:
        return f"the rule {side.applied} needs {origin}"
    if not side.words:
        return f"the rule {side.applied} gives {words} {origin}"
    others = " ".join(tokens[at] for at in side.words if at not in range(*side.span))
    return f"{words} has {origin}" + (f", as does {quoted(others)}" if others else "")


def _type_text(side: Side) -> str:
    if not isinstance(side.value, FStruct):
        return f"the string {quoted(str(side.value))}"
    type_ = type_at(graph_of(side.value), 0)
    for alias, meaning in ((NULL, "the end of the list"), (CONS, "one more member")):
        if (general := type_.hierarchy.named(alias)) and general.subsumes(type_):
            is_empty = alias == NULL and side.path[-1:] != (REST,)
            is_first = alias == CONS and side.path[-1:] != (REST,)
            meaning = (
                "an empty list" if is_empty else "a list with a member" if is_first else meaning
            )
            return f"{type_}, {meaning}"
    return type_.name


def stripped_words(ways: Sequence[StrippedWord], tokens: Sequence[str]) -> Iterator[str]:
    """Yield a sentence for each way to take a token apart."""
    for position, form, rules, has_entry, entry in ways:
        word, stem = quoted(tokens[position]), quoted(form.replace("\n", " "))
        if entry:
            where = f"{short_name(entry.file)}:{entry.line}"
            yield f"The entry for {stem} ({where}) has a mistake, which earley check shows."
        elif not rules:
            yield f"No affix can be stripped from {word}, and no entry has it as its stem."
        elif has_entry:
            these = "these rules do not all" if rules[1:] else "that rule does not"
            yield f"{word} could be the stem {stem} with {listing(rules)}, but {these} apply to it."
        else:
            yield f"Stripping {listing(rules)} from {word} leaves {stem}, which is no known stem."
