"""Conflicts in words, and what a user can do about them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from earley.errors import StrategyError
from fstruct import LimitError, Limits
from grammar import Grammar, TransformError, transform
from grammar.analysis.cycles import left_recursion
from grammar.tables.conflicts import CellConflict, conflicts_of
from grammar.tables.ll import LLRow, LLTable
from grammar.tables.lr import TITLES, LRTable
from grammar.tables.productions import END, Productions, Words
from grammar.transforms.backbone import backbone

KINDS = ["ll", *TITLES]
_MOST_LOOKAHEAD, _RULES_NAMED, _SMALLER = 3, 6, 10
_TRANSFORMS = [["left-factor"], ["remove-left-recursion"], ["remove-left-recursion", "left-factor"]]


def table_of(grammar: Grammar, kind: str, lookahead: int, limits: Limits) -> LLTable | LRTable:
    """Build a table. Raises `StrategyError` for a kind that does not exist, or `LimitError`."""
    if kind not in KINDS:
        raise StrategyError(f"there is no kind of table {kind!r}; choose from {', '.join(KINDS)}")
    if lookahead < 1 or (lookahead > 1 and kind != "ll"):
        raise StrategyError(f"the {kind} table cannot have a lookahead of {lookahead} words")
    if kind == "ll":
        return LLTable(Productions(grammar), lookahead, limits)
    return LRTable(Productions(grammar), kind, limits)


def refuse_conflicts(
    strategy: str, grammar: Grammar, table: LLTable | LRTable, limits: Limits
) -> None:
    """Raise `StrategyError` with the first conflict of `table`, if it has any."""
    for conflict in conflicts_of(table):
        lines = [
            f"  {choice.action} {choice.text}"
            + "".join(f"   ({rule.source.place})" for rule in choice.production.rules[:1])
            for choice in conflict.choices
        ]
        if len(lines) > _RULES_NAMED:
            lines[_RULES_NAMED - 1 : -1] = [f"  … {len(lines) - _RULES_NAMED} more …"]
        kind = table.kind if isinstance(table, LRTable) else "ll"
        more = f" --lookahead {table.k}" if isinstance(table, LLTable) and table.k > 1 else ""
        heading = f"the {table.title} table has a {conflict.kind} conflict {situation(conflict)}"
        ending = f"`earley table GRAMMAR --kind {kind}{more}` shows all conflicts."
        parts = [f"{strategy} cannot choose: {heading}:", *lines, *advice(grammar, table, limits)]
        raise StrategyError("\n".join([*parts, ending]))


def situation(conflict: CellConflict) -> str:
    """Return where the parser is, as in: for S, at the start, before "if"."""
    place = conflict.place
    where = f"for {place.name}" if isinstance(place, LLRow) else f"in state {place.number}"
    read = f"after {quoted(conflict.read)}" if conflict.read else "at the start"
    return f"{where}, {read}, before {quoted(conflict.lookahead)}"


def quoted(words: Words) -> str:
    """Return `words` for a message. They may end in `END`."""
    text = " ".join(word.text for word in words if word != END)
    if END not in words:
        return f'"{text}"'
    return f'"{text}" and the end' if text else "the end"


def advice(grammar: Grammar, table: LLTable | LRTable, limits: Limits) -> Iterator[str]:
    """Yield the ways to get rid of the conflicts of `table`. Each has been tried."""
    limits = replace(limits, max_table_size=limits.max_table_size // _SMALLER)

    def works(kind: str, lookahead: int = 1, transforms: list[str] | None = None) -> bool:
        with suppress(LimitError, TransformError):
            changed = transform(grammar, *transforms) if transforms else grammar
            return not any(table_of(changed, kind, lookahead, limits).conflicts())
        return False

    is_small = len(grammar.rules) * _SMALLER < limits.max_table_size
    if isinstance(table, LLTable):
        if is_small and (names := next((n for n in _TRANSFORMS if works("ll", table.k, n)), None)):
            yield f"After `earley transform GRAMMAR {' '.join(names)}`, it is {table.title}."
        if k := next((k for k in range(table.k + 1, _MOST_LOOKAHEAD + 1) if works("ll", k)), 0):
            yield f"The grammar is LL({k}): use --lookahead {k}."
        if not left_recursion(backbone(grammar)):
            yield "The grammar has no left recursion, so the strategy ll-star takes it."
        if works("lalr"):
            yield "The grammar is LALR, so the strategy lr takes it."
    elif kind := next(filter(works, KINDS[KINDS.index(table.kind) + 1 :]), None):
        yield f"The grammar is {TITLES[kind]}: use --kind {kind}."
    yield "The strategy glr takes every grammar."
