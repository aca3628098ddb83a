"""The item types that schemata share, besides `Phrase`, and the notes for their traces."""

from typing import NamedTuple

from earley.deduction.conclusions import Derived, Remark
from fstruct import explain
from grammar.dotted import Category, DottedRule
from grammar.rule import Word


class Item(NamedTuple):
    """[i, A → α • β, k]: the tokens from i to k are an α, and with a β they would be an A."""

    start: int
    dotted: DottedRule
    end: int

    def __str__(self) -> str:
        return f"[{self.start}, {self.dotted}, {self.end}]"


class Token(NamedTuple):
    """[i, 'w', k]: the word w stands from i to k."""

    start: int
    word: Word
    end: int

    def __str__(self) -> str:
        return f"[{self.start}, {self.word}, {self.end}]"


def unified(item: Item, before: DottedRule, found: Category) -> Derived:
    """Return `item` with a note that shows the unification of `found` that advanced `before`."""
    if before.wanted.is_bare and found.is_bare:
        return Derived(item)
    return Derived(
        item, note=lambda: f"{before.wanted} ⊔ {found} = {item.dotted.daughter(before.dot)}"
    )


def clash(dotted: DottedRule, found: Category) -> Remark:
    return Remark(lambda: _failure(dotted.wanted, found), is_clash=True)


def dropped(wanted: Category, general: Category) -> Remark:
    """Return the remark that `wanted` is not predicted, as the earlier `general` subsumes it."""

    def text() -> str:
        reason = "it was made before" if general == wanted else f"{general} subsumes it"
        return f"the prediction {wanted} is dropped: {reason}"

    return Remark(text)


def unfit_entry(dotted: DottedRule, entry: DottedRule) -> Remark:
    """Return the remark that the next word's `entry` has the wanted name, but features clash."""
    word = entry.rule.body[0]
    return Remark(lambda: f"{word} does not fit: {_failure(dotted.wanted, entry.mother)}")


def _failure(wanted: Category, found: Category) -> str:
    clashes = explain(wanted.structure, found.structure)
    return f"{wanted} ⊔ {found} fails" + "".join(f": {c}" for c in clashes[:1])
