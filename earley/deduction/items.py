"""The items that schemata share, besides `Phrase`, and what else an inference rule may yield."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from fstruct import explain
from grammar.dotted import Category, DottedRule
from grammar.rule import Rule, Word

TraceText: TypeAlias = str | Callable[[], str]  # a function is called only if the text is needed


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


class Derived(NamedTuple):
    """A conclusion, with the rule of the grammar that builds it, or with a note for the trace."""

    item: Any
    rule: Rule | None = None
    note: TraceText = ""


class Remark(NamedTuple):
    """A note for the trace that says why an inference rule has drawn no conclusion."""

    text: TraceText
    is_clash: bool = False


class UnfitEntry(Remark):
    """A unification has failed, but only in choosing what to predict. It is not counted as work."""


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
    return UnfitEntry(lambda: f"{word} does not fit: {_failure(dotted.wanted, entry.mother)}")


def _failure(wanted: Category, found: Category) -> str:
    clashes = explain(wanted.structure, found.structure)
    text = f"{wanted} ⊔ {found} fails"
    return f"{text}: {clashes[0]}" if clashes else text
