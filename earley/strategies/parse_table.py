"""`ParseTable`: the table of a deterministic parser, and all that it is made from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from earley.parsing.displayable import Displayable
from earley.strategies.table_refusals import (
    advice,
    refuse_empty_language,
    refuse_hidden_conflicts,
    table_of,
)
from fstruct import Limits
from fstruct.limits import DEFAULT_LIMITS
from grammar import Grammar, Rule
from grammar.grammar import require_untyped
from grammar.rule import Word
from grammar.tables.conflicts import CellConflict, conflicts_of
from grammar.tables.ll import LLRow, LLTable
from grammar.tables.lr import LRTable, State
from grammar.tables.productions import END, Productions, Words


class NumberedRule(NamedTuple):
    """A rule of the backbone, with the rules of the grammar that it stands for."""

    number: int
    text: str
    rules: tuple[Rule, ...]


class TableItem(NamedTuple):
    """A dotted rule. Only the kinds lalr and lr1 have `lookaheads`."""

    text: str
    lookaheads: list[str]
    is_kernel: bool
    next_symbol: str = ""
    """The symbol after the dot, a word in quotes; "" if the dot is at the end."""


class TableState(NamedTuple):
    """A state of the automaton. An action is "s4" (shift), "r2" (reduce by rule 2) or "acc"."""

    number: int
    items: list[TableItem]
    shifts: dict[str, int]
    actions: dict[str, list[str]]
    gotos: dict[str, int]


class ConflictChoice(NamedTuple):
    action: str
    text: str
    rule: NumberedRule


class TableConflict(NamedTuple):
    """After the words `read`, the cell of `row` and `lookahead` offers several `choices`."""

    kind: str
    row: int | str
    lookahead: str
    choices: list[ConflictChoice]
    read: list[str]
    upcoming: list[str]
    """The words of `lookahead`, without the end marker."""
    situation: str


@dataclass(frozen=True)
class ParseTable(Displayable):
    """An LL or LR table. A lookahead of several words is one string, with spaces between them."""

    kind: str
    title: str
    lookahead: int
    end: str
    """The end marker: "$", unless the grammar has that word."""
    rules: list[NumberedRule]
    nullable: list[str]
    first: dict[str, list[str]]
    follow: dict[str, list[str]]
    columns: list[str]
    """The lookaheads that the table has."""
    states: list[TableState]
    predictions: dict[str, dict[str, list[int]]]
    """For the kind ll: the numbers of the rules in each row, for each lookahead."""
    conflicts: list[TableConflict]
    notes: list[str]


def parse_table(
    grammar: Grammar, kind: str = "lalr", *, lookahead: int = 1, limits: Limits = DEFAULT_LIMITS
) -> ParseTable:
    """Return the table of `kind` for the backbone of `grammar`. May raise `LimitError`.

    `kind` is "ll", "lr0", "slr", "lalr" or "lr1". Only "ll" takes a `lookahead` above 1.
    Raises `StrategyError` if rules that derive no words make the table empty, or hide a conflict.
    """
    require_untyped(grammar, "table")
    table = table_of(grammar, kind, lookahead, limits)
    refuse_empty_language(grammar, table)
    refuse_hidden_conflicts(grammar, table, limits)
    productions = table.productions
    sets = table.sets
    spelling = _Spelling(productions)
    rules = [NumberedRule(each.number, str(each), each.rules) for each in productions.all]
    states = table.states if isinstance(table, LRTable) else []
    rows = table.rows if isinstance(table, LLTable) else []
    names = _row_names(rows)
    columns = {words for row in rows for words in row.cells}
    if lookahead == 1:
        columns = {(word,) for word in productions.words}
    # Empty cells are drawn too, so they are paid for.
    table.budget.spend(len(rows) * len(columns))
    table.budget.spend(len(states) * (len(columns) + len(productions.names)))
    conflicts = [_conflict(each, names, rules, spelling) for each in conflicts_of(table)]
    notes = list(_notes(grammar, table, names, spelling))
    if conflicts:
        notes += advice(grammar, table, limits)
    return ParseTable(
        kind,
        table.title,
        lookahead,
        spelling.end,
        rules if states else rules[1:],  # an LL table does not use the new start rule
        nullable=[name for name in productions.names if name in productions.nullable],
        first={name: spelling.all(sets.first[name] - {()}) for name in productions.names},
        follow={name: spelling.all(sets.follow[name]) for name in productions.names},
        columns=spelling.all(columns),
        states=[_state(state, spelling) for state in states],
        predictions={
            names[row]: {spelling.of(w): [p.number for p in cell] for w, cell in row.cells.items()}
            for row in rows
        },
        conflicts=conflicts,
        notes=notes,
    )


class _Spelling:
    """Writes strings of words, and sorts them in the order of the grammar."""

    def __init__(self, productions: Productions) -> None:
        self._order = {word: at for at, word in enumerate(productions.words)}
        self.end = "$" if Word("$") not in self._order else "⊣"
        while Word(self.end) in self._order:
            self.end += "⊣"

    def of(self, words: Words) -> str:
        return " ".join(self._word(word, len(words) > 1) for word in words)

    def _word(self, word: Word, is_among_others: bool) -> str:
        if word == END:
            return self.end
        return str(word) if is_among_others and " " in word.text else word.text

    def all(self, strings: Iterable[Words]) -> list[str]:
        ordered = sorted(strings, key=lambda words: [self._order[word] for word in words])
        return list(map(self.of, ordered))


def _row_names(rows: list[LLRow]) -> dict[LLRow, str]:
    """Where a category has several rows, they are numbered: A#1, A#2."""
    totals = Counter(row.name for row in rows)
    seen = Counter[str]()
    names = {}
    for row in rows:
        seen[row.name] += 1
        names[row] = f"{row.name}#{seen[row.name]}" if totals[row.name] > 1 else row.name
    return names


def _state(state: State, spelling: _Spelling) -> TableState:
    items = []
    for item, words in state.items.items():
        lookaheads = spelling.all((word,) for word in words)
        items.append(TableItem(str(item), lookaheads, item in state.kernel, str(item.next or "")))
    targets = {symbol: target.number for symbol, target in state.transitions.items()}
    shifts = {word.text: number for word, number in targets.items() if isinstance(word, Word)}
    gotos = {name: number for name, number in targets.items() if isinstance(name, str)}
    actions = {spelling.of((word,)): list(map(str, cell)) for word, cell in state.actions.items()}
    return TableState(state.number, items, shifts, actions, gotos)


def _conflict(
    conflict: CellConflict, names: dict[LLRow, str], rules: list[NumberedRule], spelling: _Spelling
) -> TableConflict:
    place = conflict.place
    return TableConflict(
        conflict.kind,
        names[place] if isinstance(place, LLRow) else place.number,
        spelling.of(conflict.lookahead),
        [ConflictChoice(c.action, c.text, rules[c.production.number]) for c in conflict.choices],
        [word.text for word in conflict.read],
        [word.text for word in conflict.lookahead if word != END],
        conflict.situation,
    )


def _notes(
    grammar: Grammar, table: LLTable | LRTable, names: dict[LLRow, str], spelling: _Spelling
) -> Iterable[str]:
    if not all(rule.is_plain for rule in grammar.rules):
        yield "The table is that of the backbone: rules that differ only in features are one rule."
    if useless := table.productions.useless:
        first = f"{useless[0].text} ({useless[0].source.place})"
        more = f", and {len(useless) - 1} more" if len(useless) > 1 else ""
        yield f"No sentence can use these rules, so they are left out: {first}{more}."
    for row, name in names.items():
        if name != row.name:
            yield f"{name} is {row.name} before {', '.join(spelling.all(row.follow))}."
