"""The LL(k) table: which rule to predict, for each category and each k words that come next."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from fstruct import Limits
from grammar.rule import Word
from grammar.tables.first_follow import FirstFollow
from grammar.tables.productions import END, Budget, Production, Productions, Words


@dataclass(eq=False)
class LLRow:
    """The row for the category `name`, where one of the strings `follow` comes after it."""

    name: str
    follow: frozenset[Words]
    cells: dict[Words, list[Production]] = field(default_factory=dict)
    daughters: "dict[Production, list[LLRow | Word]]" = field(default_factory=dict)
    """For each production, the row of each daughter that is a category."""


class LLTable:
    """The table has one row for each category, made with its FOLLOW set, if that is enough.

    For k = 1 it always is. For a larger k, a grammar may be LL(k) but not "strong LL(k)". Then a
    category gets one row for each set of strings that can follow it (Aho and Ullman 1972).
    """

    def __init__(self, productions: Productions, k: int, limits: Limits) -> None:
        self.productions, self.k = productions, k
        self.title = f"LL({k})"
        self.budget = Budget(limits, f"the {self.title} table")
        self.sets = FirstFollow(productions, k, self.budget)
        self.is_strong = True
        self.rows = self._rows()
        """The first one is that of the start category."""
        if k > 1 and next(self.conflicts(), None):
            self.is_strong = False
            self.rows = self._rows()

    def conflicts(self) -> Iterator[tuple[LLRow, Words]]:
        """Yield the cells with more than one production."""
        for row in self.rows:
            yield from ((row, words) for words, cell in row.cells.items() if len(cell) > 1)

    def _rows(self) -> list[LLRow]:
        rows: list[LLRow] = []
        known: dict[object, LLRow] = {}

        def row_for(name: str, follow: set[Words]) -> LLRow:
            key = name if self.is_strong else (name, frozenset(follow))
            if key not in known:
                rows.append(
                    LLRow(name, frozenset(self.sets.follow[name] if key == name else follow))
                )
                known[key] = rows[-1]
            return known[key]

        row_for(self.productions.start, {(END,)})
        for row in rows:
            for production in self.productions.by_name[row.name]:
                body = production.body
                for words in sorted(self.sets.first_of(body, row.follow)):
                    row.cells.setdefault(words, []).append(production)
                    self.budget.spend(1)
                row.daughters[production] = [
                    symbol
                    if isinstance(symbol, Word)
                    else row_for(symbol, self.sets.first_of(body[at + 1 :], row.follow))
                    for at, symbol in enumerate(body)
                ]
        order = {name: at for at, name in enumerate(self.productions.by_name)}
        return sorted(rows, key=lambda row: order[row.name])
